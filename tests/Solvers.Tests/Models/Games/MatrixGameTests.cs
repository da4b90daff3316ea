using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class MatrixGameTests
{
    private static readonly Dictionary<string, (double[,] Payoffs, double Value)> s_known = new()
    {
        ["1 x 1"] = (new double[,] { { 3 } }, 3),
        ["1 x n"] = (new double[,] { { 3, -2, 5, -1.9 } }, -2),
        ["n x 1"] = (new double[,] { { 3 }, { -2 }, { 3.01 } }, 3.01),
        ["all equal"] = (new double[,] { { 0.1, 0.1, 0.1 }, { 0.1, 0.1, 0.1 } }, 0.1),
        ["all zero"] = (new double[2, 2], 0),
        ["row plus column"] = (new double[,] { { 1, 2, 4 }, { 2, 3, 5 } }, 2),
        ["mixed"] = (new double[,] { { 3, -1 }, { -2, 1 } }, 1.0 / 7),
        ["repeated and dominated"] = (new double[,] { { 3, -1, -1, 4 }, { -2, 1, 1, 2 }, { 3, -1, -1, 4 }, { -3, 0, 0, 1 } }, 1.0 / 7),
        ["rock paper scissors"] = (new double[,] { { 0, -1, 2 }, { 1, 0, -3 }, { -2, 3, 0 } }, 0),
    };

    public static TheoryData<string> Known => [.. s_known.Keys];

    internal static double[,] RandomPayoffs(int seed, int rows, int columns, double density = 1)
    {
        var random = new Random(seed);
        return Map(new double[rows, columns], _ => random.NextDouble() < density ? random.NextDouble() : 0);
    }

    [Theory]
    [MemberData(nameof(Known))]
    public void KnownValuesHoldWhenShiftedOrScaled(string name)
    {
        foreach ((double scale, double shift) in ((double, double)[])[(1, 0), (1, 1e6), (1e-9, 0), (1e9, 0), (1e300, 0), (1e-300, 0)])
        {
            double[,] payoffs = Map(s_known[name].Payoffs, payoff => (payoff * scale) + shift);
            foreach (StoredMatrix<double> matrix in (StoredMatrix<double>[])[new DenseMatrix<double>(payoffs), CsrMatrix.FromDense(payoffs)])
            {
                foreach (Method method in (Method[])[null, new PdhgMethod()])
                {
                    using MatrixGameSolver<double> solver = new MatrixGame<double>(matrix).CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 20_000, Method = method });
                    Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
                    Assert.Equal(s_known[name].Value, (solver.Result.Objective - shift) / scale, 1e-8);
                }
            }
        }
    }

    [SeededProperty]
    public void TheGapIsThatOfTheReturnedStrategies(Inputs any)
    {
        Numbers full = Numbers.Between(0, 1), sparse = full with { Draw = random => random.NextDouble() < 0.3 ? full.Draw(random) : 0 };
        double[,] payoffs = any.Matrix("payoffs", any.Flag("mostly 0") ? sparse : full, any.Axis("rows", 1, 64), any.Axis("columns", 1, 64));
        var game = any.Flag("stored sparse") ? new MatrixGame<double>(CsrMatrix.FromDense(payoffs)) : new MatrixGame<double>(payoffs);
        using MatrixGameSolver<double> solver = game.CreateSolver(new() { MaxIterations = 1_000_000 });
        solver.Advance(5);
        AssertTrueGap(payoffs, solver.RowStrategy, solver.ColumnStrategy, solver.Result, 1e-14);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertTrueGap(payoffs, solver.RowStrategy, solver.ColumnStrategy, solver.Result, 1e-14);
        Assert.InRange(solver.Result.Gap, 0, 1e-6 * (payoffs.Cast<double>().Max() - payoffs.Cast<double>().Min()));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e4)]
    public void FloatIsCertifiedInDouble(double shift)
    {
        double[,] payoffs = Map(RandomPayoffs(1, 70, 50), payoff => (float)(payoff + shift));
        var game = new MatrixGame<float>(new DenseMatrix<float>(70, 50, [.. payoffs.Cast<double>().Select(payoff => (float)payoff)]));
        using MatrixGameSolver<float> solver = game.CreateSolver();
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        AssertTrueGap(payoffs, [.. solver.RowStrategy.ToArray().Select(p => (double)p)], [.. solver.ColumnStrategy.ToArray().Select(p => (double)p)], solver.Result, 1e-10);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NewPayoffsAreSolvedWarmWithoutAllocating(bool sparse)
    {
        double[,] before = RandomPayoffs(2, 60, 60), after = Map(before, payoff => payoff + (0.001 * payoff * payoff));
        using MatrixGameSolver<double> solver = (sparse ? new MatrixGame<double>(CsrMatrix.FromDense(before)) : new(before)).CreateSolver();
        long cold = solver.Solve().Iterations;
        Assert.Equal(0, Allocation.Of(() =>
        {
            solver.UpdatePayoffs(after);
            solver.Solve();
        }));
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.True(solver.Result.Iterations < cold, $"{solver.Result.Iterations} iterations warm, {cold} cold");
        AssertTrueGap(after, solver.RowStrategy, solver.ColumnStrategy, solver.Result, 1e-14);
    }

    [Fact]
    public void AStartIsUsedIfRightAndRepairedIfNot()
    {
        using MatrixGameSolver<double> solver = new MatrixGame<double>(s_known["mixed"].Payoffs).CreateSolver();
        solver.SetStart([3.0 / 7, 4.0 / 7], [2.0 / 7, 5.0 / 7]);
        Assert.Equal((SolveStatus.Optimal, 0), (solver.Solve().Status, solver.Result.Iterations));
        solver.SetStart([-5, 9], [0, 0]);
        Assert.Equal(1.0 / 7, solver.Solve().Objective, 1e-5);
    }

    [Fact]
    public void BadPayoffsAreRefused()
    {
        Assert.Contains("NaN", Assert.Throws<ArgumentException>(() => new MatrixGame<double>(new[,] { { 1, double.NaN } })).Message);
        Assert.Contains("at least one strategy", Assert.Throws<ArgumentException>(() => new MatrixGame<double>(new double[0, 3])).Message);
        using MatrixGameSolver<double> solver = new MatrixGame<double>(new double[2, 3]).CreateSolver();
        Assert.Contains("is 3 x 2", Assert.Throws<ArgumentException>(() => solver.UpdatePayoffs(new double[3, 2])).Message);
    }

    private static double[,] Map(double[,] payoffs, Func<double, double> change)
    {
        double[,] result = (double[,])payoffs.Clone();
        for (int i = 0; i < result.GetLength(0); i++)
        {
            for (int j = 0; j < result.GetLength(1); j++)
            {
                result[i, j] = change(result[i, j]);
            }
        }

        return result;
    }

    private static void AssertTrueGap(double[,] payoffs, ReadOnlySpan<double> rowStrategy, ReadOnlySpan<double> columnStrategy, SolveResult result, double rounding)
    {
        double[] rows = [.. rowStrategy], columns = [.. columnStrategy];
        Assert.All([rows, columns], strategy => Assert.True(strategy.Min() >= 0 && Math.Abs(strategy.Sum() - 1) < 1e4 * rounding));
        double atMost = rows.Select((_, i) => columns.Select((p, j) => p * payoffs[i, j]).Sum()).Max() / columns.Sum();
        double atLeast = columns.Select((_, j) => rows.Select((p, i) => p * payoffs[i, j]).Sum()).Min() / rows.Sum();
        Assert.Equal(atMost - atLeast, result.Gap, rounding);
        Assert.Equal((atMost + atLeast) / 2, result.Objective, rounding);
    }
}
