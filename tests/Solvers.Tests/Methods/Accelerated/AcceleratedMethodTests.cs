using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Accelerated;

public class AcceleratedMethodTests
{
    private static readonly Spectrum s_truth = new(1, 1);

    public static TheoryData<string> Names => ["apfb", "aipfb", "dppa", "dippa", "dippa-apfb", "catalyst-aipfb", "catalyst-dippa"];

    public static TheoryData<string> NamesAndAgd => [.. Names.Cast<object[]>().Select(row => (string)row[0]), "agd"];

    [Theory]
    [MemberData(nameof(Names))]
    public void AgreesWithADirectSolve(string name) => AgreesOnRandomProblems(name, s_truth);

    [Theory]
    [MemberData(nameof(Names))]
    public void NeedsNoConstants(string name) => AgreesOnRandomProblems(name, declared: null);

    [Theory]
    [MemberData(nameof(Names))]
    public void RecoversFromWrongConstants(string name)
    {
        AgreesOnRandomProblems(name, new Spectrum(Modulus: 1, Smoothness: 0.01), count: 5);
        AgreesOnRandomProblems(name, new Spectrum(Modulus: 30, Smoothness: 1), count: 5);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void RespectsBounds(string name) => AgreesOnRandomProblems(name, declared: null, bound: 0.0625);

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void SolvesRidgeRegressionFromProxesAlone(string name)
    {
        var quadratic = new RandomQuadratic(1, 6, 20, new(0.01, 0.01), new(20, 20), coupling: 1);
        Assert.Equal(0, AssertSolves(quadratic, quadratic.Ridge(), name).GradientCalls);
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void SolvesInFloat(string name) => AssertSolves(Mixed(), Mixed().WithProxMaximizer<float>(), name, tolerance: 1e-4);

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void SolvesUncoupledPlayersAndALoneMinimizer(string name)
    {
        foreach (int m in new[] { 0, 3 })
        {
            var quadratic = new RandomQuadratic(2, 5, m, new(1, 100), new(2, 2), coupling: 0);
            AssertSolves(quadratic, quadratic.WithProxMaximizer<double>(), name);
        }
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void FollowsACurvatureThatGrowsAwayFromTheStart(string name)
    {
        // cosh(x) - 500x + xy - y^2/2 is stationary where sinh(x) + x = 500 and y = x.
        var problem = new SaddleProblem<double>(
            new(new BoxedRidge<double>(1, 0, double.PositiveInfinity)) { Smooth = new Huberised() },
            new(new BoxedRidge<double>(1, 1, double.PositiveInfinity)),
            new BilinearCoupling<double>(new DenseMatrix<double>(1, 1, [1])));
        using SaddleSolver<double> solver = problem.CreateSolver(Options(name, 1e-9));
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(500, Math.Sinh(solver.X[0]) + solver.X[0], 1e-8);
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void AllocatesNothing(string name)
    {
        using SaddleSolver<double> solver = Mixed().WithProxMaximizer<double>().CreateSolver(Options(name, 1e-8));
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Solve();
        });
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void PausingAndResettingChangeNoBit(string name)
    {
        using SaddleSolver<double> solver = Mixed().WithProxMaximizer<double>().CreateSolver(Options(name, 1e-9));
        SolveResult unbroken = solver.Solve() with { Elapsed = default };
        double[] point = [.. solver.X, .. solver.Y];
        solver.Reset();
        while (solver.Advance(3).Status == SolveStatus.IterationLimit)
        {
        }

        Assert.Equal(unbroken, solver.Result with { Elapsed = default });
        Assert.Equal(point, (double[])[.. solver.X, .. solver.Y]);
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void ANaNGradientEndsTheRunAtAFinitePoint(string name)
    {
        foreach (int calls in new[] { 1, 4, 11, 40 })
        {
            SaddleProblem<double> problem = Mixed().WithProxMaximizer<double>();
            ((Declared<double>)problem.Minimizer.Smooth).CallsUntilNaN = calls;
            using SaddleSolver<double> solver = problem.CreateSolver(Options(name, 1e-9));
            Assert.Equal(SolveStatus.NumericalError, solver.Solve().Status);
            Assert.All<double>([.. solver.X, .. solver.Y], entry => Assert.True(double.IsFinite(entry)));
        }
    }

    [Theory]
    [MemberData(nameof(NamesAndAgd))]
    public void RefusesAMaximizerThatIsNotStronglyConvex(string name)
    {
        SaddleProblem<double> fitting = Mixed().Ridge();
        var problem = new SaddleProblem<double>(fitting.Minimizer, new(new BoxedRidge<double>(fitting.Maximizer.Dimension, 0, 1)), fitting.Coupling);
        Assert.Contains("strongly convex", Assert.Throws<ArgumentException>(() => problem.CreateSolver(Options(name, 1e-6))).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void CatalystSavesGradientsWhicheverPlayerIsWorse()
    {
        Spectrum bad = new(0.001, 1000), good = new(1, 4);
        foreach ((Spectrum x, Spectrum y, int n, int m) in new[] { (bad, good, 12, 2), (good, bad, 2, 12) })
        {
            var quadratic = new RandomQuadratic(3, n, m, x, y, coupling: 5);
            SaddleProblem<double> problem = quadratic.Problem<double>(s_truth);
            long plain = AssertSolves(quadratic, problem, "dippa", 1e-7).GradientCalls;
            Assert.InRange(AssertSolves(quadratic, problem, "catalyst-dippa", 1e-7).GradientCalls, 1, plain - 1);
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void SurvivesAnUndeclaredModulusThatIsZero(string name)
    {
        // Only the coupling curves the flattest direction of x.
        var quadratic = new RandomQuadratic(5, 3, 6, new(1e-30, 10), new(1, 10), coupling: 2);
        AssertSolves(quadratic, quadratic.Problem<double>(), name);
    }

    [Fact]
    public void AgdIsAccelerated()
    {
        // Plain gradient descent would need some 200,000 iterations.
        var quadratic = new RandomQuadratic(4, 10, 0, new(0.01, 100), new(1, 1), coupling: 0);
        Assert.InRange(AssertSolves(quadratic, quadratic.WithProxMaximizer<double>(), "agd").Iterations, 1, 4000);
    }

    private static RandomQuadratic Mixed() => new(7, 9, 5, new(0.5, 50), new(2, 2), coupling: 2);

    private static SolverOptions Options(string name, double tolerance) => new()
    {
        Method = name == "dippa-apfb" ? new DippaMethod { LinearSolver = DippaLinearSolver.Apfb } : Method.FromName(name),
        Tolerance = tolerance,
        MaxIterations = 100_000,
    };

    private static void AgreesOnRandomProblems(string name, Spectrum? declared, int count = 12, double bound = double.PositiveInfinity)
    {
        for (int seed = 0; seed < count; seed++)
        {
            var random = new Random(seed);
            var quadratic = new RandomQuadratic(seed, random.Next(1, 10), random.Next(1, 10), Draw(), Draw(), Power(-1, 1.3)) { Bound = bound };
            AssertSolves(quadratic, quadratic.Problem<double>(declared), name);

            double Power(double least, double most) => Math.Pow(10, least + ((most - least) * random.NextDouble()));

            Spectrum Draw() => Power(-1, 1) is var modulus ? new(modulus, modulus * Power(0, 3)) : default;
        }
    }

    private static SolveResult AssertSolves<T>(RandomQuadratic quadratic, SaddleProblem<T> problem, string name, double tolerance = 1e-9)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using SaddleSolver<T> solver = problem.CreateSolver(Options(name, tolerance));
        SolveResult result = solver.Solve();
        Assert.True(result.Status == SolveStatus.Optimal, result.ToString());
        double[] point = [.. solver.X.ToArray().Concat(solver.Y.ToArray()).Select(double.CreateTruncating)];
        Assert.InRange(Reduction.Distance<double>(point, quadratic.Solve(point)), 0, 1000 * tolerance);
        return result;
    }

    /// <summary>cosh(x) - 500x, continued as a parabola beyond |x| = 8 so that its gradient is Lipschitz.</summary>
    private sealed class Huberised() : SmoothFunction<double>(1)
    {
        public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
        {
            double edge = Math.Clamp(point[0], -8, 8);
            gradient[0] = Math.Sinh(edge) + (Math.Cosh(edge) * (point[0] - edge)) - 500;
        }

        public override double Value(ReadOnlySpan<double> point, Span<double> scratch)
        {
            double edge = Math.Clamp(point[0], -8, 8), beyond = point[0] - edge;
            return (Math.Cosh(edge) * (1 + (beyond * beyond / 2))) + (Math.Sinh(edge) * beyond) - (500 * point[0]);
        }
    }
}
