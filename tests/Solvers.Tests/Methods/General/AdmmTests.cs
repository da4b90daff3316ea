using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.General.Small;

namespace HpcSaddle.Solvers.Tests.General;

public class AdmmTests
{
    /// <summary>Chen, He, Ye and Yuan's equations, on which ADMM over three blocks diverges.</summary>
    private static SaddleProblem<double> ThreeBlocks => Minimize(new(Line, Line, Line)
    {
        Constraints = [Constraint.Equal(new DenseMatrix<double>(3, 3, [1, 1, 1, 1, 1, 2, 1, 2, 2]), new double[3])],
    });

    [Theory]
    [InlineData(AdmmSweep.Merged, false)]
    [InlineData(AdmmSweep.Merged, true)]
    [InlineData(AdmmSweep.Perturbed, false)]
    public void GuardedSweepsSolveTheThreeBlockCounterexample(AdmmSweep sweep, bool exact) =>
        ThreeBlocks.Run(With(new SegAdmmMethod { Sweep = sweep, ExactBlocks = exact }, 200_000), [1, 1, 1]).AssertAt(0, 0, 0);

    [Fact]
    public void TheDirectSweepDivergesAtItsSpectralRadius()
    {
        List<SolveResult> checks = [];
        SolverOptions options = With(new SegAdmmMethod { Sweep = AdmmSweep.Direct, Penalty = 1 }, 100_000) with
        {
            Restarts = false,
            Progress = check =>
            {
                checks.Add(check);
                return true;
            },
        };
        using SaddleSolver<double> solver = ThreeBlocks.Run(options, [1, 1, 1]);
        Assert.Equal(SolveStatus.NumericalError, solver.Result.Status);
        Assert.Equal(1.0278, Math.Pow(checks[150].Error / checks[50].Error, 1.0 / (checks[150].Iterations - checks[50].Iterations)), 1e-3);
    }

    [Theory]
    [InlineData(AdmmSweep.Merged, true)]
    [InlineData(AdmmSweep.StronglyConvex, false)]
    [InlineData(AdmmSweep.StronglyConvex, true)]
    [InlineData(AdmmSweep.Perturbed, false)]
    [InlineData(AdmmSweep.Perturbed, true)]
    public void EveryVariantFindsThePlantedSolution(AdmmSweep sweep, bool exact) => Assert.All(Enum.GetValues<Storage>(), storage =>
    {
        Planted<double> planted = (PlantedProblem.Shapes["prox equalities"] with { Storage = storage }).Build<double>();
        planted.AssertSolved(With(new SegAdmmMethod { Sweep = sweep, ExactBlocks = exact }, 100_000));
        planted.AssertSolved(With(new SsgAdmmMethod { Sweep = sweep, ExactBlocks = exact }, 100_000) with { Tolerance = 1e-3 });

        using SaddleSolver<double> solver = planted.Problem.CreateSolver(With(new SegAdmmMethod { Sweep = sweep, ExactBlocks = exact }, 100));
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Solve();
        });
    });

    [Fact]
    public void TheExactStepMinimisesTheAugmentedLagrangian()
    {
        // With no cost, the first exact step solves the equations; the linearised one only moves towards them.
        SaddleProblem<double> problem = Minimize(new(Prox.Free<double>(2))
        {
            Constraints = [Constraint.Equal(new DenseMatrix<double>(2, 2, [2, 1, 1, 2]), [1.0, -1])],
        });
        using SaddleSolver<double> exact = problem.Run(With(new SegAdmmMethod { ExactBlocks = true }, 1)), linear = problem.Run(With(new SegAdmmMethod(), 1));
        Assert.Equal(1, exact.X[0], 0.02);
        Assert.InRange(linear.X[0], 0, 0.5);
    }

    [Fact]
    public void RefusesWhatItCannotGuarantee()
    {
        Refuses("strongly convex", ThreeBlocks, AdmmSweep.StronglyConvex);
        Refuses("equality constraints", PlantedProblem.Shapes["inequalities"].Build<double>().Problem, AdmmSweep.Perturbed);
        Refuses("without constraints", PlantedProblem.Shapes["two-sided"].Build<double>().Problem, AdmmSweep.Merged);
        Assert.Throws<ArgumentException>("Sweep", () => new SegAdmmMethod { Sweep = (AdmmSweep)9 });
        Assert.Throws<ArgumentOutOfRangeException>("Penalty", () => new SegAdmmMethod { Penalty = double.NaN });

        static void Refuses(string cause, SaddleProblem<double> problem, AdmmSweep sweep) => Assert.Contains(
            cause, Assert.Throws<ArgumentException>(() => problem.CreateSolver(With(new SegAdmmMethod { Sweep = sweep }))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void FollowsNewMatrixValues()
    {
        CsrMatrix<double> matrix = CsrMatrix.FromDense(new double[,] { { 1, 1 }, { 0, 1 } });
        using SaddleSolver<double> solver = Minimize(new(Line, Line) { Constraints = [Constraint.Equal(matrix, [3.0, 2])] }).Run(With(new SegAdmmMethod()));
        matrix.UpdateValues([-2, 7, 2]);
        solver.Refresh();
        solver.Solve();
        solver.AssertAt(2, 1);
    }

    [Fact]
    public void SolvesBlockTermsThatDependOnY()
    {
        // Minimising the largest of w_i |x_i| over sum x = 7 makes each of them 4, and y_i is proportional to 1 / w_i.
        var problem = new SaddleProblem<double>(
            new(Line, Line, Line) { Constraints = [Constraint.Equal(Row(1, 1, 1), [7.0])] }, new(Prox.Simplex<double>(3)), new WeightedSizes([1, 2, 4]));
        Assert.Equal(["seg-admm", "ssg-admm"], Method.All.Where(method => method.Fits(problem)).Select(method => method.Name));
        problem.Run(With(null)).AssertAt(4, 2, 1, 4.0 / 7, 2.0 / 7, 1.0 / 7);
        problem.Run(With(new SegAdmmMethod { ExactBlocks = true })).AssertAt(4, 2, 1, 4.0 / 7, 2.0 / 7, 1.0 / 7);
    }

    [Fact]
    public void SupergradientsCertifyASolutionOnSeveralKinks()
    {
        // |x|^2 / 2 + x'y - |y - c|_1 with sum x = 0: y = c, since the best x, mean(c) - c, lies within the kinks' slopes.
        double[] c = [0.3, -0.2, 0.5];
        var minimizer = new Player<double>(Prox.SquaredL2(2, 1.0), Prox.SquaredL2(1, 1.0)) { Constraints = [Constraint.Equal(Row(1, 1, 1), [0.0])] };
        var planted = new Planted<double>(new(minimizer, new(Prox.Free<double>(3)), new Kinks(c)), [-0.1, 0.4, -0.3, .. c], null);

        // The method is sublinear, and the count that it needs swings widely with the last bits of its start.
        planted.AssertSolved(new() { Tolerance = 1e-6, MaxIterations = 5_000_000 });

        using SaddleSolver<double> solver = planted.Problem.CreateSolver(new() { MaxIterations = 200 });
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Solve();
        });
    }

    [Fact]
    public void ThePlainSupergradientFormConvergesAsOneOverRootT()
    {
        var tent = new ScalarCoupling((_, y) => Math.Min(y, -3 * y), (_, _) => 0, (_, y) => y < 0 ? 1 : -3, smooth: false);
        var problem = new SaddleProblem<double>(new(Line), new(Interval(-1, 1)), tent);
        Assert.InRange(Math.Log10(Error(10_000) / Error(1_000_000)) / 2, 0.4, 0.7);

        double Error(int iterations)
        {
            using SaddleSolver<double> solver = problem.Run(With(new SsgAdmmMethod(), iterations) with { Restarts = false }, y: [0.1]);
            return -solver.Result.Objective;
        }
    }

    [Fact]
    public void ThePlainPerturbedFormConvergesAtLeastAsOneOverRootT()
    {
        SaddleProblem<double> problem = PlantedProblem.Shapes["equalities"].Build<double>().Problem;
        Assert.InRange(Math.Log10(Error(20_000) / Error(200_000)), 0.4, 0.7);

        double Error(int iterations)
        {
            using SaddleSolver<double> solver = problem.Run(With(new SegAdmmMethod { Sweep = AdmmSweep.Perturbed }, iterations) with { Restarts = false });
            return solver.Result.Error;
        }
    }

    /// <summary>sum y_i w_i |x_i|.</summary>
    private sealed class WeightedSizes(double[] weights) : BlockTermCoupling<double>(weights.Length, weights.Length)
    {
        public override void ProxBlock(int block, ReadOnlySpan<double> y, double stepSize, Span<double> point, Span<double> scratch) =>
            point[0] = Math.CopySign(Math.Max(0, Math.Abs(point[0]) - (stepSize * weights[block] * y[block])), point[0]);

        public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient.Clear();

        public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            x.ToArray().Zip(weights, (entry, weight) => weight * Math.Abs(entry)).ToArray().CopyTo(gradient);

        public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch)
        {
            GradientY(x, y, scratch);
            return Kernels.Reduction.Dot(y, scratch[..y.Length]);
        }
    }

    /// <summary>x'y - |y - c|_1.</summary>
    private sealed class Kinks(double[] c) : Coupling<double>(c.Length, c.Length)
    {
        public override bool IsSmoothInY => false;

        public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => y.CopyTo(gradient);

        public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            for (int i = 0; i < c.Length; i++)
            {
                gradient[i] = x[i] - (y[i] < c[i] ? -1 : 1);
            }
        }

        public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch)
        {
            Kernels.Elementwise.Combine(1, y, -1, c, scratch[..c.Length]);
            return Kernels.Reduction.Dot(x, y) - Kernels.Reduction.L1Norm<double>(scratch[..c.Length]);
        }
    }
}
