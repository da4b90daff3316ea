using System.Numerics;
using HpcSaddle.Solvers.Tests.Accelerated;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The promises that hold for each method on each problem that it says it fits.</summary>
public class EveryMethodTests
{
    public static TheoryData<string> Methods => [.. Method.All.Select(method => method.Name)];

    [Fact]
    public void OnlyTheModelsOwnMethodsFitNoPlantedProblem() => Assert.Equal(
        ["coordinate", "interior-point", "newton"],
        Method.All.Where(method => !PlantedProblem.Shapes.Values.Any(shape => method.Fits(shape.Build<double>().Problem))).Select(method => method.Name).Order());

    [Theory]
    [MemberData(nameof(Methods))]
    public void FindsThePlantedSolution(string method) => ForEachFit<double>(method, seeds: 4, (planted, options) => planted.AssertSolved(options));

    [Theory]
    [MemberData(nameof(Methods))]
    public void FindsThePlantedSolutionInFloat(string method) => ForEachFit<float>(method, seeds: 1, (planted, options) => planted.AssertSolved(options));

    [SeededProperty(MaxTest = 10)]
    public void AgreesWithGaussianElimination(Inputs any)
    {
        var quadratic = new RandomQuadratic(any, any.Axis("x", 1, 8), any.Axis("y", 2, 5), new(0.5, 10), new(1, 4), coupling: 2);
        SaddleProblem<double> problem = quadratic.Problem<double>();
        var planted = new Planted<double>(problem, quadratic.Solve(new double[problem.Length]), null);
        Assert.All(Method.All.Where(method => method.Fits(problem)), method => planted.AssertSolved(Options(method.Name)));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AllocatesNothing(string method) => ForEachFit<double>(method, seeds: 1, (planted, options) =>
    {
        using SaddleSolver<double> solver = planted.Problem.CreateSolver(options with { MaxIterations = 300 });
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Advance(70);
            solver.Refresh();
            solver.Solve();
        });
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void PausesAndResetsChangeNoBit(string method) => ForEachFit<double>(method, seeds: 1, (planted, options) =>
    {
        const int total = 7 * 43;
        using SaddleSolver<double> unbroken = planted.Problem.CreateSolver(options), paused = planted.Problem.CreateSolver(options with { Threads = 2 });
        paused.Advance(150);
        paused.Reset();
        unbroken.Advance(total);
        for (int done = 0; done < total; done += 7)
        {
            paused.Advance(7);
        }

        Assert.Equal(Bits(unbroken), Bits(paused));
        Assert.Equal(unbroken.Result with { Elapsed = default }, paused.Result with { Elapsed = default });

        static long[] Bits(SaddleSolver<double> s) => [.. ((double[])[.. s.X, .. s.Y, .. s.XMultipliers, .. s.YMultipliers]).Select(BitConverter.DoubleToInt64Bits)];
    });

    [Theory]
    [MemberData(nameof(Methods))]
    public void NaNFromACallbackEndsWithAFinitePoint(string method) => ForEachFit<double>(method, seeds: 1, Storage.Hidden, (planted, options) =>
    {
        foreach (long calls in planted.Matrix is null ? [] : (long[])[0, 3, 40])
        {
            using SaddleSolver<double> solver = planted.Problem.CreateSolver(options with { Tolerance = 1e-13 });
            var matrix = (HiddenMatrix<double>)planted.Matrix;
            matrix.CallsUntilNaN = calls;
            Assert.Equal(SolveStatus.NumericalError, solver.Solve().Status);
            Assert.All((double[])[.. solver.X, .. solver.Y], entry => Assert.True(double.IsFinite(entry)));

            matrix.CallsUntilNaN = long.MaxValue;
            solver.Refresh();
            solver.Solve(new CancellationToken(canceled: true));
            double before = solver.Result.Error;
            Assert.InRange(solver.Advance(300).Error, 0, 0.5 * before);
        }
    });

    [Fact]
    public void DivergenceEndsWithAFinitePoint()
    {
        // Each player's cost is concave, so descent runs off to infinity.
        var coupling = new ScalarCoupling((x, y) => (x * y) - (x * x) + (y * y) + x, (x, y) => y - (2 * x) + 1, (x, y) => x + (2 * y));
        var problem = new SaddleProblem<double>(new(Prox.Free<double>(1)), new(Prox.Free<double>(1)), coupling);
        Assert.All(Method.All.Where(method => method.Fits(problem)), method =>
        {
            using SaddleSolver<double> solver = problem.CreateSolver(Options(method.Name));
            Assert.Equal((method, SolveStatus.NumericalError), (method, solver.Solve().Status));
            Assert.True(double.IsFinite(solver.X[0]) && double.IsFinite(solver.Y[0]));
        });
    }

    [Fact]
    public void AgreeOnAMatrixGame()
    {
        // The first two rows and columns are in equilibrium at (2/5, 3/5), with value 1/5; the third of each is dominated.
        var payoffs = new DenseMatrix<double>(3, 3, [2, -1, 3, -1, 1, 2, -2, -2, 0]);
        var problem = new SaddleProblem<double>(new(Prox.Simplex<double>(3)), new(Prox.Simplex<double>(3)), new BilinearCoupling<double>(payoffs));
        var planted = new Planted<double>(problem, [0.4, 0.6, 0, 0.4, 0.6, 0], payoffs);
        Assert.All(Method.All.Where(method => method.Fits(problem)), method =>
            Assert.Equal(0.2, planted.AssertSolved(Options(method.Name)).Objective, 10 * Options(method.Name).Tolerance));
    }

    /// <summary>Supergradient and Frank-Wolfe steps converge sublinearly, so they are asked for less.</summary>
    private static SolverOptions Options(string method) =>
        new() { Method = Method.FromName(method), Tolerance = method is "ssg-admm" or "frank-wolfe" ? 3e-3 : 1e-8, MaxIterations = 1_000_000 };

    private static void ForEachFit<T>(string method, int seeds, Action<Planted<T>, SolverOptions> check)
        where T : unmanaged, IFloatingPointIeee754<T> => ForEachFit(method, seeds, null, check);

    private static void ForEachFit<T>(string method, int seeds, Storage? storage, Action<Planted<T>, SolverOptions> check)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SolverOptions options = Options(method);
        options = typeof(T) == typeof(float) ? options with { Tolerance = Math.Max(options.Tolerance, 1e-4) } : options;
        Assert.All(PlantedProblem.Shapes.Keys.SelectMany(_ => Enumerable.Range(1, seeds), (shape, seed) => (shape, seed)), item =>
        {
            PlantedProblem shape = PlantedProblem.Shapes[item.shape];
            Planted<T> planted = (shape with { Seed = item.seed, Storage = storage ?? shape.Storage }).Build<T>();
            if (options.Method.Fits(planted.Problem))
            {
                check(planted, options);
            }
            else
            {
                Assert.Contains($"{method} needs", Assert.Throws<ArgumentException>(() => planted.Problem.CreateSolver(options)).Message, StringComparison.Ordinal);
            }
        });
    }
}
