using System.Numerics;
using HpcSaddle.Solvers.Tests.Learning;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>Error is worked out again from the manual's formulas, on runs that are paused far from any tolerance.</summary>
public class ErrorFormulaTests
{
    private static readonly OptimalityTest[] s_tests = Enum.GetValues<OptimalityTest>();

    [SeededProperty(MaxTest = 200)]
    public void OfAGame(Inputs any)
    {
        var game = new RestatedGame<double>(any);
        var options = new SolverOptions { Test = any.Choice("test", s_tests), Method = new PdhgMethod(), Tolerance = 1e-13 };
        using Table<double> table = any.Flag("tree") ? game.Tree(options) : game.Matrix(options);
        SolveResult result = table.Solver.Advance(any.Whole("iterations", 0, 6));
        (Rational least, Rational most) = table.Outcomes.BestReplies(table.Play());
        double gap = (double)(most - least), range = table.Outcomes.Payoffs.Max() - table.Outcomes.Payoffs.Min();
        double spread = Math.Max(table.Outcomes.Spread(table.Play()), table.Outcomes.Floor());
        double rounding = 1e-14 * (Math.Abs((double)least) + Math.Abs((double)most) + spread);
        Assert.Equal(gap, result.Gap, rounding);
        Assert.Equal((double)((least + most) / 2), result.Objective, rounding);
        if (gap > 1e6 * rounding)
        {
            AssertError(options.Test, gap / range, gap / spread, result.Error, 1e-5);
        }
    }

    /// <summary>Against the pure pair, whose spread is 0, a row gains 1. No ordinary distance reaches 8.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(40)]
    public void BlundersDoNotRaiseTheFloor(int blunders)
    {
        double[][] payoffs = [[0, 3], [1, 8], .. Enumerable.Range(1, blunders).Select(k => new[] { -1e9 * k, -2e9 * k })];
        using Table<double> table =
            Outcomes.Of<double>(payoffs, sparse: false, new() { Method = new PdhgMethod(), Tolerance = 1e-3 });
        ((MatrixGameSolver<double>)table.Solver).SetStart([1, .. new double[1 + blunders]], [1, 0]);
        Assert.Equal(blunders == 0 ? 1 : 0.25, table.Solver.Advance(0).Error, 1e-12);
    }

    [Theory]
    [InlineData(0.9, SolveStatus.IterationLimit)]
    [InlineData(1.1, SolveStatus.Optimal)]
    public void AGameIsOptimalAtItsErrorAndNotBelow(double factor, SolveStatus status)
    {
        // Matching pennies for 4: the gap is 8 times the bias, and the floor of 8 is above the spread.
        var options = new SolverOptions { Method = new PdhgMethod(), Tolerance = factor * 1e-3 };
        using MatrixGameSolver<double> solver = new MatrixGame<double>(new double[,] { { 4, -4 }, { -4, 4 } }).CreateSolver(options);
        solver.SetStart([0.5, 0.5], [0.501, 0.499]);
        double gap = solver.Advance(0).Gap;
        Assert.Equal(8e-3, gap, 1e-12);
        Assert.Equal(status, solver.Result.Status);
    }

    [SeededProperty(MaxTest = 200)]
    public void OfAFit(Inputs any)
    {
        var samples =
            Samples.Draw(any.Choice("task", Enum.GetValues<LearningTask>()), any.Whole("seed", 0, 999), count: 20, width: 5);
        double unit = samples.IsClassifier ? 1 : any.Choice("labels' unit", 1, 1.0 / 1024, 16), lambda = 0.01 * unit;
        samples = samples with { Labels = [.. samples.Labels.Select(label => unit * label)] };
        bool intercept = any.Flag("intercept");
        var options = new SolverOptions { Test = any.Choice("test", s_tests), Tolerance = 1e-7 };
        if (any.Flag("float"))
        {
            Check(samples.FloatModel(lambda, intercept, dense: false), rounding: 4e-6);
        }
        else
        {
            Check(samples.Model(lambda, intercept), rounding: 1e-11);
        }

        void Check<T>(LearningModel<T> model, double rounding)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            using LearningSolver<T> solver = model.CreateSolver(options);
            SolveResult result = solver.Advance(any.Whole("iterations", 0, 6));
            double[] weights = [.. solver.Weights.ToArray().Select(double.CreateChecked)];
            double primal = samples.Primal(lambda, weights, double.CreateChecked(solver.Intercept));
            double gap = primal - samples.Dual(lambda, [.. solver.DualVariables], intercept);
            Assert.Equal(primal, result.Objective, 1e-11 * primal);
            Assert.Equal(gap, result.Gap, rounding * (primal + gap));
            if (gap > 100 * rounding * primal)
            {
                AssertError(options.Test, gap / Math.Max(1, primal), gap / primal, result.Error, 1e-5 + (rounding * primal / gap));
            }
        }
    }

    /// <summary>The last row is not stored, so the constant stays in the products, whose rounding is then 1e-4 of the stakes.</summary>
    [Fact]
    public void AGameIsNotBlamedForTheRoundingOfItsValue()
    {
        double[][] game = [[3, -1, 0], [-2, 1, 4], [0, 2, -3]];
        double[] gaps = [.. Enumerable.Range(0, 8).Select(k =>
        {
            double[][] payoffs = [.. game.Select(row => row.Select(payoff => payoff + 1e12 + (k * 1e10)).ToArray()), [0, 0, 0]];
            using Table<double> table = Outcomes.Of<double>(payoffs, sparse: true, new() { MaxIterations = 0 });
            Assert.Equal(SolveStatus.Optimal, table.Solver.Solve().Status);
            return table.Solver.Result.Gap;
        })];

        // With some constants the rounding happens to cancel.
        Assert.InRange(gaps.Max(), 1e-5, 1e-3);
    }

    [Fact]
    public void AnObjectiveThatIsAllRoundingNeedsNoDualPoint()
    {
        var features = new DenseMatrix<double>(2, 1, [1, 2]);
        var model = new LearningModel<double>(LearningTask.Lasso, features, [0.1, 0.1], 1) { FitIntercept = true };
        using LearningSolver<double> solver = model.CreateSolver(new() { Test = OptimalityTest.UnitFree });
        solver.SetStart([0], Math.BitIncrement(0.1), [1e-6, -1e-6]);
        Assert.Equal(0, solver.Advance(0).Error);
        solver.SetStart([0], 0.1 + 1e-9, [1e-6, -1e-6]);
        Assert.True(solver.Advance(0).Error > 1);
    }

    /// <summary>The weight is 2 and the dual variable nearly -1, so the allowance is twice float's epsilon.</summary>
    [Fact]
    public void AFitIsAllowedTheRoundingOfItsWeights()
    {
        var model = new LearningModel<float>(LearningTask.Lasso, new DenseMatrix<float>(1, 1, [1]), [3], 1);
        using LearningSolver<float> solver = model.CreateSolver(new() { Test = OptimalityTest.UnitFree });
        solver.SetStart([2], 0, [-0.9999]);
        SolveResult result = solver.Advance(0);
        Assert.Equal(2 * Math.ScaleB(1, -23), result.Gap - (result.Error * result.Objective), 1e-10);
    }

    /// <summary>The feature's sum is 1e12 times the imbalance, of which 100 is forgiven. The losses add up to 1001.</summary>
    [Theory]
    [InlineData(5e-11, 1000 - 5e-8, 1e-9)]
    [InlineData(2e-10, 1000 + (100 * 100 / 4), 0.1)]
    public void AHugeFeatureIsForgivenOnlyItsDoubt(double imbalance, double summedGap, double within)
    {
        var model = new LearningModel<double>(LearningTask.Svm, new DenseMatrix<double>(2, 1, [1e12, 1e12]), [1, -1], 1);
        using LearningSolver<double> solver = model.CreateSolver();
        solver.SetStart([1e-9], 0, [-0.5, 0.5 + imbalance]);
        Assert.Equal(summedGap / 2, solver.Advance(0).Gap, within);
    }

    private static void AssertError(OptimalityTest test, double norms, double unitFree, double error, double within)
    {
        double expected =
            test == OptimalityTest.Norms ? norms : test == OptimalityTest.UnitFree ? unitFree : Math.Max(norms, unitFree);
        Assert.Equal(expected, error, within * expected);
    }
}
