using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

/// <summary>What every solver promises, for each way that this family can run.</summary>
public class SplittingContractTests
{
    public static TheoryData<string> Variants => ["sp-admm", "sp-admm iterative", "mspacm", "mspacm diagonal", "mspacm general", "frank-wolfe"];

    [Theory]
    [InlineData(Ties.None)]
    [InlineData(Ties.Equalities)]
    [InlineData(Ties.Inequalities)]
    [InlineData(Ties.Ball)]
    [InlineData(Ties.Quadratic)]
    [InlineData(Ties.SingularQuadratic)]
    [InlineData(Ties.Affine | Ties.Ball | Ties.Quadratic)]
    public void MethodsAgreeOnPlantedAnswers(Ties ties)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var game = new PlantedGame<double>(seed, 12 + (3 * seed), ties);
            foreach (Method method in (Method[])[new SpAdmmMethod(), new MspAcmMethod(), new EgmmMethod()])
            {
                game.AssertSolvedBy(game.Problem, method);
            }
        }
    }

    [SeededProperty(MaxTest = 30)]
    public void MethodsAgreeWithADirectSolve(Inputs any)
    {
        // Free scalar blocks, of which x's sum is fixed: y = (b x + q) / c, so x = (rest - multiplier) / (a + b^2 / c).
        Axis length = any.Axis("length", 2, 29);
        int n = length.Length;
        double[] Draw(string name, double lower, double upper) => any.Vector(name, Numbers.Between(lower, upper), length);
        double[] a = Draw("a", 0.1, 3), b = Draw("b", -3, 3), c = Draw("c", 0.1, 3), p = Draw("p", -1, 1), q = Draw("q", -1, 1);
        double[] curvature = [.. a.Select((_, i) => a[i] + (b[i] * b[i] / c[i]))], rest = [.. p.Select((_, i) => -p[i] - (b[i] * q[i] / c[i]))];
        double multiplier = (rest.Zip(curvature, (r, h) => r / h).Sum() - 1) / curvature.Sum(h => 1 / h);

        var coupling = new ScalarQuadraticCoupling<double>(a, b, c);
        coupling.UpdateLinear(p, q);
        var problem = new SaddleProblem<double>(
            new(Prox.Free<double>(n)) { Constraints = [Constraint.Equal(new DenseMatrix<double>(1, n, [.. a.Select(_ => 1.0)]), [1.0])] }, new(Prox.Free<double>(n)), coupling);
        foreach (Method method in (Method[])[new SpAdmmMethod(), new MspAcmMethod(), new MspAcmMethod { XMajorization = MspAcmMetric.Diagonal(a), YMajorization = MspAcmMetric.Diagonal(c) }])
        {
            using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-9, MaxIterations = 20_000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            Assert.Equal(multiplier, solver.XMultipliers[0], 1e-7);
            Assert.All(solver.X.ToArray(), (x, i) => Assert.Equal((rest[i] - multiplier) / curvature[i], x, 1e-7));
        }
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void FloatReachesItsPrecision(string variant)
    {
        (PlantedGame<float> game, SaddleProblem<float> problem, Method method) = Make<float>(variant, 15);
        game.AssertSolvedBy(problem, method, method is FrankWolfeMethod ? 1e-3 : 2e-5);
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void NothingIsAllocated(string variant)
    {
        (_, SaddleProblem<double> problem, Method method) = Make<double>(variant, 15);
        var options = new SolverOptions { Method = method, MaxIterations = 300 };
        using SaddleSolver<double> warmUp = problem.CreateSolver(options), solver = problem.CreateSolver(options);
        warmUp.Solve();
        warmUp.Refresh();
        Assert.Equal(0, Allocation.Of(() =>
        {
            solver.Solve();
            solver.Refresh();
            solver.Solve();
        }));
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void ThreadsChangeNoBit(string variant)
    {
        (_, SaddleProblem<double> problem, Method method) = Make<double>(variant, 17_000);
        var options = new SolverOptions { Method = method, MaxIterations = 25 };
        using SaddleSolver<double> one = problem.CreateSolver(options), many = problem.CreateSolver(options with { Threads = 4 });
        Assert.Equal(one.Solve() with { Elapsed = default }, many.Solve() with { Elapsed = default });
        Assert.Equal(Bits(one), Bits(many));
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void PausesAndResetsChangeNoBit(string variant)
    {
        (_, SaddleProblem<double> problem, Method method) = Make<double>(variant, 15);
        var options = new SolverOptions { Method = method, Tolerance = method is FrankWolfeMethod ? 1e-2 : 1e-9, MaxIterations = 20_000 };
        using SaddleSolver<double> unbroken = problem.CreateSolver(options), paused = problem.CreateSolver(options);
        Assert.Equal(SolveStatus.Optimal, unbroken.Solve().Status);
        for (int run = 0; run < 2; run++)
        {
            paused.Reset();
            while (paused.Advance(7).Status == SolveStatus.IterationLimit && paused.Result.Iterations < options.MaxIterations)
            {
            }

            Assert.Equal(unbroken.Result with { Elapsed = default }, paused.Result with { Elapsed = default });
            Assert.Equal(Bits(unbroken), Bits(paused));
        }
    }

    [Theory]
    [MemberData(nameof(Variants))]
    public void NaNFromACallbackEndsWithTheLastFinitePoint(string variant)
    {
        (PlantedGame<double> game, SaddleProblem<double> sound, Method method) = Make<double>(variant, 15);
        var problem = new SaddleProblem<double>(sound.Minimizer, sound.Maximizer, new GradientsOnly<double>(game.Coupling, soundCalls: 100));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-12, MaxIterations = 1000 });
        Assert.Equal(SolveStatus.NumericalError, solver.Solve().Status);
        Assert.True(double.IsFinite(solver.Result.Error));
        Assert.All([.. solver.X, .. solver.Y], (double value) => Assert.InRange(value, -1, 1));
    }

    [Theory]
    [InlineData("sp-admm")]
    [InlineData("mspacm")]
    [InlineData("frank-wolfe")]
    public void PlainFormsConvergeAsOneOverTheIterations(string variant)
    {
        (_, SaddleProblem<double> problem, Method method) = Make<double>(variant, 40);
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-12, Restarts = false });
        double early = solver.Advance(500).Error, late = solver.Advance(49_500).Error;
        Assert.InRange(Math.Log(late / early) / Math.Log(100), -1.15, -0.85);
    }

    [Fact]
    public void FrankWolfeRefusesUnboundedBlocksAndConstraints()
    {
        var game = new PlantedGame<double>(0, 3, Ties.Ball);
        var free = new Player<double>(Prox.NonNegative<double>(3));
        Assert.False(new FrankWolfeMethod().Fits(game.Problem));
        Assert.False(new FrankWolfeMethod().Fits(new SaddleProblem<double>(free, free, game.Coupling)));
    }

    private static long[] Bits(SaddleSolver<double> solver) =>
        [.. ((double[])[.. solver.X, .. solver.Y, .. solver.XMultipliers, .. solver.YMultipliers]).Select(BitConverter.DoubleToInt64Bits)];

    private static (PlantedGame<T>, SaddleProblem<T>, Method) Make<T>(string variant, int size)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var game = new PlantedGame<T>(7, size, variant == "frank-wolfe" ? Ties.None : Ties.Affine | Ties.Ball);
        int[] places = [.. Enumerable.Range(0, size)];
        MspAcmMetric diagonal = MspAcmMetric.Diagonal([.. places.Select(i => i % 3 * 0.5)]);

        // The Laplacian of a ring.
        MspAcmMetric general = MspAcmMetric.Of(CsrMatrix.FromTriplets<T>(
            size,
            size,
            [.. places, .. places, .. places.Select(i => (i + 1) % size)],
            [.. places, .. places.Select(i => (i + 1) % size), .. places],
            [.. places.Select(_ => T.One + T.One), .. Enumerable.Repeat(-T.One, 2 * size)]));
        return (game, variant == "sp-admm iterative" ? game.Opaque : game.Problem, variant switch
        {
            "mspacm" => new MspAcmMethod(),
            "mspacm diagonal" => new MspAcmMethod { XMajorization = diagonal, YProximal = diagonal },
            "mspacm general" => new MspAcmMethod { XMajorization = general, YMajorization = diagonal, YProximal = general },
            "frank-wolfe" => new FrankWolfeMethod(),
            _ => new SpAdmmMethod(),
        });
    }
}
