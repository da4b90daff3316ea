using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Randomised.RpdProblems;

namespace HpcSaddle.Solvers.Tests.Randomised;

public class RpdTests
{
    private static readonly SolverOptions s_options = new() { Method = new RpdMethod(), Tolerance = 1e-9, MaxIterations = 200_000 };

    public static TheoryData<string> Forms => ["blocks of y", "blocks of x", "constrained y", "constrained x"];

    [Theory]
    [MemberData(nameof(Forms))]
    public void EveryScheduleAndStorageAgreesWithADirectSolve(string form)
    {
        int seed = 0;
        foreach (string storage in (string[])["dense", "sparse", "operator"])
        {
            foreach (RpdSchedule schedule in Enum.GetValues<RpdSchedule>())
            {
                (SaddleProblem<double> problem, double[] solution) = Quadratic<double>(seed += 3, form, storage);
                using SaddleSolver<double> solver = problem.CreateSolver(s_options with { Method = new RpdMethod { Schedule = schedule, Seed = seed } });
                Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
                Assert.Equal(solution, Whole(solver), (a, b) => Math.Abs(a - b) < 1e-7);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void FloatAgreesWithADirectSolve(string form)
    {
        (SaddleProblem<float> problem, double[] solution) = Quadratic<float>(1, form, "sparse");
        using SaddleSolver<float> solver = problem.CreateSolver(s_options with { Tolerance = 1e-5 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All((float[])[.. solver.X, .. solver.Y], (entry, i) => Assert.Equal(solution[i], entry, 1e-4));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void SeedsFixTheRunAndPausesChangeNothing(string form)
    {
        SaddleProblem<double> problem = Quadratic<double>(2, form).Problem;
        using SaddleSolver<double> whole = problem.CreateSolver(s_options), paused = problem.CreateSolver(s_options with { Threads = 2 });
        using SaddleSolver<double> other = problem.CreateSolver(s_options with { Method = new RpdMethod { Seed = 1 } });
        whole.Solve();
        other.Solve();
        paused.Advance(500);
        paused.Reset();
        while (paused.Advance(7).Status == SolveStatus.IterationLimit)
        {
        }

        Assert.Equal(whole.Result with { Elapsed = default }, paused.Result with { Elapsed = default });
        Assert.Equal(Whole(whole), Whole(paused));
        Assert.NotEqual(Whole(whole), Whole(other));
    }

    [Theory]
    [MemberData(nameof(Forms))]
    public void SolvingAllocatesNothing(string form)
    {
        using SaddleSolver<double> solver = Quadratic<double>(3, form, "sparse").Problem
            .CreateSolver(s_options with { Method = new RpdMethod { OnPerturbation = _ => { } } });
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Advance(10);
            solver.Refresh();
            solver.Solve();
        });
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
    }

    [Fact]
    public void ChangedValuesReachTheCopyOfTheColumns()
    {
        // The nearest point to 0 with a'x >= 1 is a / |a|^2.
        var row = new DenseMatrix<double>(1, 2, [1, 1]);
        var minimizer = new Player<double>(Prox.SquaredL2(1, 1.0), Prox.SquaredL2(1, 1.0)) { Constraints = [Constraint.GreaterOrEqual<double>(row, [1])] };
        using SaddleSolver<double> solver = new SaddleProblem<double>(minimizer, new(), new BilinearCoupling<double>(new DenseMatrix<double>(0, 2, [])))
            .CreateSolver(s_options);
        solver.Solve();
        row.UpdateValues([3, -4]);
        solver.Refresh();
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal([0.12, -0.16], solver.X.ToArray(), (a, b) => Math.Abs(a - b) < 1e-8);
    }

    [Theory]
    [InlineData(Geometry.Euclidean)]
    [InlineData(Geometry.Entropy)]
    public void TheGapOnSimplicesFallsAsOneOverN(Geometry geometry)
    {
        double[,] k = Matrix(4, 12, 8);
        ProxFunction<double> Simplex(int size) => Prox.WithGeometry(Prox.Simplex<double>(size), geometry);
        var problem = new SaddleProblem<double>(new(Simplex(8)), new(Simplex(4), Simplex(4), Simplex(4)), new BilinearCoupling<double>(new DenseMatrix<double>(k)));
        double slope = Slope(problem, RpdSchedule.Bounded, (x, y) => Times(k, x).Chunk(4).Sum(block => block.Max()) - TransposedTimes(k, y).Min());
        Assert.InRange(slope, -1.25, -0.85);
    }

    [Fact]
    public void TheGapWithStronglyConvexBlocksFallsAsOneOverNSquared()
    {
        // min over a simplex of |Kx|^2 / (2 m), as the maximum of y'Kx - m |y|^2 / 2. The shift puts the optimum on a
        // face of the simplex. Inside it the gap is second order in the error, and falls faster than the bound.
        const double M = 5;
        double[,] k = Matrix(5, 12, 10);
        for (int entry = 0; entry < k.Length; entry++)
        {
            k[entry / 10, entry % 10] += 1;
        }

        var problem = new SaddleProblem<double>(
            new(Prox.Simplex<double>(10)), new(Enumerable.Repeat(Prox.SquaredL2(3, M), 4)), new BilinearCoupling<double>(new DenseMatrix<double>(k)));
        double slope = Slope(problem, RpdSchedule.StronglyConvex, (x, y) =>
            (Times(k, x).Sum(t => t * t) / (2 * M)) + (M * y.Sum(t => t * t) / 2) - TransposedTimes(k, y).Min());
        Assert.InRange(slope, -2.3, -1.8);
    }

    [Fact]
    public void EachBlockMayHaveItsOwnGeometry()
    {
        double[,] k = Matrix(6, 9, 5);
        var maximizer = new Player<double>(
            Prox.WithGeometry(Prox.Simplex(3, 50.0), Geometry.Entropy),
            Prox.WithDiagonalGeometry<double>(Prox.Box(3, 0.0, 1.0), [1e-3, 2e-3, 4e-3]),
            Prox.Box(3, 0.0, 1.0));
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Prox.Simplex<double>(5)), maximizer, new BilinearCoupling<double>(new DenseMatrix<double>(k)))
            .CreateSolver(s_options with { Tolerance = 1e-7 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        double[] payoffs = Times(k, [.. solver.X]);
        Assert.Equal((50 * payoffs[..3].Max()) + payoffs[3..].Sum(payoff => Math.Max(0, payoff)), TransposedTimes(k, [.. solver.Y]).Min(), 1e-5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ThePerturbationTracksTheResidualAndFallsAsOneOverN(int blocks)
    {
        // With free variables and no costs, the one tilt that leaves a finite gap is the residual. One block has no noise.
        double[,] k = Matrix(7, 4, 4);
        var problem = new SaddleProblem<double>(
            new(Prox.Free<double>(4)), new(Enumerable.Repeat(Prox.Free<double>(4 / blocks), blocks)), new BilinearCoupling<double>(new DenseMatrix<double>(k)));
        List<RpdPerturbation> measures = [];
        List<double> residuals = [];
        using SaddleSolver<double> solver = problem.CreateSolver(s_options with
        {
            Method = new RpdMethod { Schedule = RpdSchedule.Unbounded, OnPerturbation = measures.Add },
            Restarts = false,
            Progress = progress =>
            {
                residuals.Add(progress.Error);
                return measures.Count < 200;
            },
        });
        solver.SetStart([], [1, 1, 1, 1]);
        solver.Solve();

        // The paper's bounds, in whose weighted norm the start is 2p from the solution.
        double norm = SpectralNorm.Estimate(new DenseMatrix<double>(k)), distance = 2 * blocks;
        Assert.Equal(200, measures.Count);
        Assert.All(measures, (measure, i) =>
        {
            Assert.InRange(measure.Norm * measure.Iterations, 0, blocks * ((4 * Math.Sqrt(blocks)) + 2.5) * norm * distance);
            Assert.InRange(measure.Gap * measure.Iterations, 0.1, 5 * Math.Pow(blocks, 1.5) * norm * distance * distance);
            Assert.True(blocks > 1 || Math.Abs(measure.Norm - residuals[i]) < 1e-10);
        });
    }

    [Fact]
    public void ASetUpWithNoGuaranteeIsRefused()
    {
        var coupling = new BilinearCoupling<double>(new DenseMatrix<double>(1, 1, [1]));
        Player<double> plain = new(Prox.Free<double>(1)), entropic = new(Prox.WithGeometry(Prox.NonNegative<double>(1), Geometry.Entropy));
        var constrained = new Player<double>(Prox.Free<double>(1)) { Constraints = [Constraint.Equal<double>(coupling.Matrix, [1])] };
        var smooth = new Player<double>(Prox.Free<double>(1)) { Smooth = new QuadraticFunction<double>(coupling.Matrix) };
        Assert.True(new RpdMethod().Fits(new SaddleProblem<double>(constrained, plain, coupling)));
        Assert.False(new RpdMethod().Fits(new SaddleProblem<double>(constrained, constrained, coupling)));
        Assert.False(new RpdMethod().Fits(new SaddleProblem<double>(smooth, plain, coupling)));
        Assert.False(new RpdMethod().Fits(new SaddleProblem<double>(plain, entropic, coupling)));
        Assert.False(new RpdMethod { Schedule = RpdSchedule.StronglyConvex }.Fits(new SaddleProblem<double>(plain, plain, coupling)));
    }

    private static double[] Whole(SaddleSolver<double> solver) => [.. solver.X, .. solver.Y, .. solver.XMultipliers, .. solver.YMultipliers];

    /// <summary>The exponent of N in the mean gap of the plain form, from 500 to 50,000 iterations.</summary>
    private static double Slope(SaddleProblem<double> problem, RpdSchedule schedule, Func<double[], double[], double> gap)
    {
        double MeanGap(int iterations) => Enumerable.Range(0, 5).Average(seed =>
        {
            using SaddleSolver<double> solver = problem.CreateSolver(
                new() { Method = new RpdMethod { Schedule = schedule, Seed = seed }, Restarts = false, Tolerance = 1e-15 });
            solver.Advance(iterations);
            return gap([.. solver.X], [.. solver.Y]);
        });

        return Math.Log10(MeanGap(50_000) / MeanGap(500)) / 2;
    }
}
