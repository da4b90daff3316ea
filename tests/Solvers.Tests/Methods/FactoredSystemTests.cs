using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>The methods whose linear systems go through the sparse factor.</summary>
public class FactoredSystemTests
{
    public static TheoryData<string> Methods => ["sp-admm", "dppa", "seg-admm"];

    [Theory]
    [InlineData(1024)]
    [InlineData(1025)]
    [InlineData(20_000)]
    public void ChainedConstraintsTakeFewIterations(int rows)
    {
        // All entries are equal, and each would rather be at its own target.
        double[] targets = Targets(rows + 1);
        using SaddleSolver<double> solver = Build<double>("sp-admm", Chain<double>(rows)).CreateSolver(Options("sp-admm", 100));
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        double mean = targets.Average();
        Assert.All(solver.X.ToArray(), x => Assert.Equal(mean, x, 1e-5));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheFactorAgreesWithProductsAndTakesFewer(string method)
    {
        CsrMatrix<double> chain = Chain<double>(40);
        SolverOptions options = Options(method, 1_000_000);
        using SaddleSolver<double> factored = Build(method, chain).CreateSolver(options);
        using SaddleSolver<double> iterated = Build(method, chain).CreateSolver(options with { MaxFactorBytes = 0 });
        using SaddleSolver<double> limited = Build(method, chain).CreateSolver(options with { MaxFactorBytes = 5000 });
        using SaddleSolver<float> narrow = Build(method, Chain<float>(40)).CreateSolver(options with { Tolerance = 1e-4 });
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (factored.Solve().Status, iterated.Solve().Status));
        Assert.Equal(SolveStatus.Optimal, narrow.Solve().Status);
        Assert.Equal(iterated.X.ToArray(), factored.X.ToArray(), (p, q) => Math.Abs(p - q) < 1e-5);
        Assert.InRange(factored.Result.OperatorProducts, 1, iterated.Result.OperatorProducts / 3);
        Assert.Equal(iterated.Result.OperatorProducts, limited.Solve().OperatorProducts);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void NewValuesAreFactoredInSlicesWithoutAllocating(string method)
    {
        // A band this wide takes several slices to factor.
        const int rows = 1200, band = 120;
        var random = new Random(1);
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets(rows, rows + band, Enumerable.Range(0, rows * band)
            .Select(k => (k / band, (k / band) + (k % band), random.NextDouble() - 0.5)));
        double[] values = [.. matrix.Values.ToArray().Select(_ => random.NextDouble() - 0.5)];
        SolverOptions options = Options(method, 3);
        using SaddleSolver<double> sliced = Build(method, matrix).CreateSolver(options with { Threads = 2 });
        sliced.Solve();
        int pauses = 0;
        Allocation.AssertNone(() =>
        {
            matrix.UpdateValues(values);
            sliced.Reset();
            for (pauses = 0; sliced.Advance(TimeSpan.Zero).Iterations == 0; pauses++)
            {
            }

            sliced.Advance(2);
        });

        using SaddleSolver<double> unbroken = Build(method, matrix).CreateSolver(options);
        Assert.Equal(unbroken.Solve() with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(unbroken.X, sliced.X);
        Assert.InRange(pauses, 1, 200);
        Assert.InRange(unbroken.Result.OperatorProducts, 1, 1000);
    }

    [Fact]
    public void AnExactBlockIsSolvedToRoundingUntilItGetsABound()
    {
        // Each of the two blocks has its own equations, so the first sweep solves them all.
        BoxSet<double> box = Prox.Box(2, double.NegativeInfinity, double.PositiveInfinity);
        CsrMatrix<double> matrix = CsrMatrix.FromDense(new double[,] { { 2, 1, 0, 0 }, { 1, 2, 0, 0 }, { 0, 0, 1, 1 } });
        var minimizer = new Player<double>(Prox.Free<double>(2), box) { Constraints = [Constraint.Equal(matrix, [1.0, -1, 4])] };
        using SaddleSolver<double> solver = Minimize(minimizer).CreateSolver(Options("seg-admm", 10_000));
        solver.Advance(1);
        Assert.Equal([1, -1, 2, 2], solver.X.ToArray(), (p, q) => Math.Abs(p - q) < 1e-6);

        box.UpdateBounds([0, 0], [1, 9]);
        solver.Reset();
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.InRange(solver.X[2], 0, 1);
        Assert.Equal(4, solver.X[2] + solver.X[3], 1e-6);
    }

    [Fact]
    public void SparseRowsAreFactoredTogetherWithASetAndInequalities()
    {
        // Equal entries, none above 1, in a ball that stops them at 0.1.
        const int n = 1600;
        CsrMatrix<double> chain = Chain<double>(n - 1), first = CsrMatrix.FromTriplets(1, n, [(0, 0, 1.0)]);
        SaddleProblem<double> plain = Build("sp-admm", chain);
        Constraint<double>[] constraints =
            [.. plain.Minimizer.Constraints, Constraint.InSet(Prox.L2Ball(n, 4.0)), Constraint.LessOrEqual(first, [1.0])];
        var problem = new SaddleProblem<double>(new(Prox.Free<double>(n)) { Constraints = constraints }, plain.Maximizer, plain.Coupling);
        using SaddleSolver<double> solver = problem.CreateSolver(Options("sp-admm", 1000));
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All(solver.X.ToArray(), x => Assert.Equal(0.1, x, 1e-6));
    }

    [Fact]
    public void ANegativeLimitIsRefused() =>
        Assert.Throws<ArgumentOutOfRangeException>("MaxFactorBytes", () => new SolverOptions { MaxFactorBytes = -1 });

    private static double[] Targets(int n) => [.. Enumerable.Range(0, n).Select(i => Math.Sin(i) + (2.0 * i / n))];

    private static CsrMatrix<T> Chain<T>(int rows)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        CsrMatrix.FromTriplets(rows, rows + 1, Enumerable.Range(0, rows).SelectMany(i => new[] { (i, i, T.One), (i, i + 1, -T.One) }));

    private static SolverOptions Options(string method, long iterations) => new()
    {
        Method = method == "seg-admm" ? new SegAdmmMethod { ExactBlocks = true } : Method.FromName(method),
        Tolerance = 1e-9,
        MaxIterations = iterations,
    };

    private static SaddleProblem<T> Minimize<T>(Player<T> player)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new(player, new(Prox.Free<T>(0)), new BilinearCoupling<T>(new DenseMatrix<T>(0, player.Dimension, [])));

    /// <summary>The point nearest to the targets with Ax = 0, which for DPPA is a stiff penalty.</summary>
    private static SaddleProblem<T> Build<T>(string method, CsrMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = matrix.Columns;
        T[] linear = [.. Targets(n).Select(target => T.CreateChecked(-target))], ones = [.. linear.Select(_ => T.One)];
        ProxFunction<T> distance = Prox.AddLinear(Prox.SquaredL2(n, T.One), linear);
        Constraint<T>[] equations = [Constraint.Equal(matrix, new T[matrix.Rows])];
        var terms = new ScalarQuadraticCoupling<T>(ones, new T[n], ones);
        terms.UpdateLinear(linear, new T[n]);
        return method switch
        {
            "sp-admm" => new(new(Prox.Free<T>(n)) { Constraints = equations }, new(Prox.Free<T>(n)), terms),
            "dppa" => new(new(distance), new(Prox.SquaredL2(matrix.Rows, T.CreateChecked(1e-3))), new BilinearCoupling<T>(matrix)),
            _ => Minimize<T>(new(distance) { Constraints = equations }),
        };
    }
}
