using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.Programs;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Each of the default method's additions does what it is there for.</summary>
public class PdhgTests
{
    [Fact]
    public void TheWorkingSetLetsAFirmVariableRestAndTakesItBackWhenItWouldMove()
    {
        // One row, so the reduced costs are the costs plus the multiplier times entries between 0 and 1.
        var large = Small([1, .. Enumerable.Repeat(50.0, 999)], MatrixGameTests.RandomPayoffs(1, 1, 1000), [1], [1]);
        (ProgramData<double> data, ProgramScaling<double> scaling) = Prepare(large);
        var set = new ProgramWorkingSet<double>(data, scaling, new(1001), new(new()));
        set.Reset();
        double[] z = [1, .. new double[999], -1], dear = [1, .. new double[999], -1000];
        set.Revise(z, z, 100);
        Assert.True(set.Revise(z, z, 200));
        Assert.Equal(1, set.Columns.Count(true));
        Assert.False(set.NeglectsMoreThan(1e-9, z, 1, 300));
        Assert.True(set.NeglectsMoreThan(1e-9, dear, 1, 301));
        Assert.True(set.Revise(dear, z, 301));
        Assert.All(Enumerable.Range(1, 999), j => Assert.True(set.Columns[j] || 1000 * large.Matrix[0, j] < 50));
    }

    [SeededProperty]
    public void LearntStepsAreSafeWhateverTheMoves(Inputs any)
    {
        Axis rows = any.Axis("rows", 1, _ => 12), columns = any.Axis("columns", 1, _ => 20);
        (int m, int n) = (rows.Length, columns.Length);
        LinearProgram<double> program = PlantedProgram.Draw(any, rows, columns).Build<double>().Program;
        (_, ProgramScaling<double> scaling) = Prepare(program);
        var moves = new Numbers(random => random.Next(3) * Math.Pow(10, random.Next(-6, 7)), move => move >= 0);
        scaling.Learn(new double[n + m], [.. any.Vector("x moves", moves, columns), .. any.Vector("y moves", moves, rows)]);
        scaling.TryFit();
        double[] scaled = [.. Enumerable.Range(0, m * n).Select(k => program.Matrix[k / n, k % n] * scaling.Rows[k / n] * scaling.Columns[k % n])];
        Assert.InRange(SpectralNorm.Estimate(new DenseMatrix<double>(m, n, scaled)), 0, 1.01 * scaling.Norm);
    }

    [Fact]
    public void LearntStepsShortenTheWayThatWasJustTravelled()
    {
        (_, ProgramScaling<double> scaling) = Prepare(Planted<double>(1, 100, 200).Program);
        double[] move = [.. Enumerable.Range(0, 300).Select(i => i % 10 == 0 ? 1e3 : 1e-3)];
        double before = Way();
        for (int lesson = 0; lesson < 4; lesson++)
        {
            scaling.Learn(new double[300], move);
        }

        scaling.TryFit();
        Assert.InRange(Way() / before, 0, 0.5);

        // What PDHG's iteration bound grows with, at the best primal weight.
        double Way() => scaling.Norm * Length(..200) * Length(200..);
        double Length(Range side) => Math.Sqrt(move[side].Zip(scaling.Scales[side].ToArray(), (entry, scale) => Math.Pow(entry / scale, 2)).Sum());
    }

    [Fact]
    public void TheCentredNormIgnoresWhatEveryRowOrColumnShares()
    {
        var shifted = new DenseMatrix<double>(2, 2, [101, 199, 1099, 1201]);
        Assert.Equal(2, SpectralNorm.Estimate(new CentredOperator<double>(shifted, columns: true, rows: true)), 0.02);
    }

    [Fact]
    public void ALargeDenseGameIsSolvedOnItsWorkingSetAndPausesWithTheSameBits()
    {
        var game = new MatrixGame<double>(MatrixGameTests.RandomPayoffs(3, 300, 400));
        var unpivoted = new SolverOptions { MaxFactorBytes = 0 };
        using MatrixGameSolver<double> whole = game.CreateSolver(unpivoted), paused = game.CreateSolver(unpivoted);
        using MatrixGameSolver<double> plain = new MatrixGame<double>(CsrMatrix.FromDense(MatrixGameTests.RandomPayoffs(3, 300, 400))).CreateSolver();
        Assert.Equal(plain.Solve().Objective, whole.Solve().Objective, 1e-6);
        paused.Advance(900);
        paused.Reset();
        while (paused.Advance(37).Status == SolveStatus.IterationLimit)
        {
        }

        Assert.Equal((SolveStatus.Optimal, whole.Result.Iterations), (paused.Result.Status, paused.Result.Iterations));
        Assert.Equal(whole.RowStrategy, paused.RowStrategy);
    }

    [SeededProperty]
    public void PivotingFinishesASmallGameExactlyAtTheFirstCheck(Inputs any)
    {
        // Few distinct payoffs make the game degenerate.
        Numbers payoffs = Numbers.Whole(0, any.Choice("largest payoff", 2, 999));
        var game = new MatrixGame<double>(any.Matrix("payoffs", payoffs, any.Axis("rows", 1, 39), any.Axis("columns", 1, 39)));
        using MatrixGameSolver<double> solver = game.CreateSolver(new() { Tolerance = 1e-11 });
        Assert.Equal(SolveStatus.Optimal, solver.Advance(16).Status);
        Assert.DoesNotContain([.. solver.RowStrategy, .. solver.ColumnStrategy], probability => probability is > 0 and < 1e-14);
    }

    /// <summary>The duel is so ill-conditioned that iterations alone do not reach 1e-4 in a hundred times as many.</summary>
    [Theory]
    [InlineData(300, 400, false)]
    [InlineData(1500, 90, false)]
    [InlineData(70, 1000, false)]
    [InlineData(400, 400, true)]
    public void PivotingFinishesALargeDenseGameExactly(int rows, int columns, bool isDuel)
    {
        double[,] payoffs = MatrixGameTests.RandomPayoffs(3, rows, columns);
        for (int k = 0; isDuel && k < payoffs.Length; k++)
        {
            (double s, double t) = (k / columns / (double)rows, k % columns / (double)columns);
            payoffs[k / columns, k % columns] = s - t + (Math.Sign(t - s) * s * t);
        }

        using MatrixGameSolver<double> solver = new MatrixGame<double>(payoffs).CreateSolver();
        Assert.Equal(SolveStatus.Optimal, solver.Advance(1000).Status);
        double[] x = [.. solver.ColumnStrategy], y = [.. solver.RowStrategy];
        double atMost = y.Select((_, i) => x.Select((share, j) => share * payoffs[i, j]).Sum()).Max();
        Assert.Equal(atMost, x.Select((_, j) => y.Select((share, i) => share * payoffs[i, j]).Sum()).Min(), 1e-9);
    }

    private static (ProgramData<double>, ProgramScaling<double>) Prepare(LinearProgram<double> program)
    {
        var data = new ProgramData<double>(program, null, default);
        data.Equilibrate(default);
        data.Refresh();
        var matrix = new SortedSubmatrix<double>(data.Matrix);
        matrix.Select(default, default, default);
        var scaling = new ProgramScaling<double>(data, matrix, new(data.Columns, true, true), new(data.Rows, false, true), new(new()));
        scaling.Forget();
        scaling.TryFit();
        return (data, scaling);
    }
}
