using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class ExtensiveFormTests
{
    private static readonly SolverOptions Tight = new() { Tolerance = 1e-9, MaxIterations = 500_000 };

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e6, 1)]
    [InlineData(0, 1e-9)]
    [InlineData(0, 1e300)]
    public void OneCardPokerHasItsTextbookSolutionInAnyUnits(double shift, double unit)
    {
        ExtensiveFormGame<double> game = Poker(shift, unit).Build<double>();
        using ExtensiveFormSolver<double> solver = game.CreateSolver(Tight);
        SolveResult result = solver.Solve();
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(1.0 / 3, (result.Objective - shift) / unit, 1e-8);
        Assert.Equal([1, 0, 1.0 / 3, 2.0 / 3], solver.Strategy(1).ToArray(), (a, b) => Math.Abs(a - b) < 1e-7);
        Assert.Equal(2.0 / 3, solver.Strategy(game.InformationSets(2)[0])[0], 1e-7);
    }

    [SeededProperty(MaxTest = 40)]
    public void TheGapIsThatOfTheBestPureReplies(Inputs any)
    {
        var tree = new RandomTree(any);
        Check(tree.Builder.Build<double>(), Tight);
        Check(tree.Builder.Build<float>(), Tight with { Tolerance = 1e-5 });
        Check(tree.Builder.Build<double>(), Tight with { Method = new InteriorPointMethod(), MaxIterations = 100 });

        void Check<T>(ExtensiveFormGame<T> game, SolverOptions options)
            where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
        {
            using ExtensiveFormSolver<T> solver = game.CreateSolver(options);
            foreach (long iterations in new[] { 3, long.MaxValue })
            {
                SolveResult result = solver.Advance(iterations);
                (double least, double most) = tree.BestReplies(set => [.. solver.Strategy(set).ToArray().Select(double.CreateChecked)]);
                Assert.Equal(most - least, result.Gap, 1e-12);
                Assert.Equal((most + least) / 2, result.Objective, 1e-12);
            }

            double[] payoffs = [.. game.Payoffs.ToArray().Select(double.CreateChecked)];
            Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
            Assert.InRange(solver.Result.Gap, 0, options.Tolerance * (payoffs.Max() - payoffs.Min()));
        }
    }

    [Fact]
    public void ALoneLeafIsAGame()
    {
        var tree = new GameTreeBuilder();
        tree.AddLeaf(7);
        using ExtensiveFormSolver<double> solver = tree.Build<double>().CreateSolver();
        SolveResult result = solver.Solve();
        Assert.Equal((SolveStatus.Optimal, 7, 0), (result.Status, result.Objective, result.Gap));
    }

    [Fact]
    public void ADeepTreeIsCertifiedWithoutRecursion()
    {
        // Whoever stops loses 1, and the last leaf is a draw.
        const int Depth = 100_000;
        var tree = new GameTreeBuilder();
        for (int level = 0; level < Depth; level++)
        {
            tree.AddDecision(new(1 + (level % 2), "", "stop", "go"));
            tree.AddLeaf(level % 2 == 0 ? -1 : 1);
        }

        tree.AddLeaf(0);
        using ExtensiveFormSolver<double> solver = tree.Build<double>().CreateSolver();
        Assert.Equal(SolveStatus.IterationLimit, solver.Advance(0).Status);
        double[] goOn = [.. Enumerable.Range(0, Depth).Select(k => k % 2.0)];
        solver.SetStart(goOn, goOn);
        SolveResult result = solver.Advance(0);
        Assert.Equal((SolveStatus.Optimal, 0), (result.Status, result.Objective));
    }

    [Fact]
    public void UpdatesAndStartsAllocateNothingAndTakeEffect()
    {
        using ExtensiveFormSolver<double> solver = Poker(0, 1).Build<double>().CreateSolver(Tight);
        double[] raised = [3, 1, -1, -3, 1, -1], first = [2, 0, 1, 1], second = [1, 1];
        InformationSet unknown = new(1, "", "a");
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Solve();
            solver.UpdatePayoffs(raised);
            solver.Solve();
        });
        Assert.Equal(0.5, solver.Result.Objective, 1e-8);
        Allocation.AssertNone(() => solver.SetStart(first, second));
        SolveResult result = solver.Solve();
        Assert.Equal((SolveStatus.Optimal, 0), (result.Status, result.Iterations));
        Assert.Throws<ArgumentException>("payoffs", () => solver.UpdatePayoffs([1, 2, 3, 4, 5, double.NaN]));
        Assert.Throws<ArgumentException>("secondStrategy", () => solver.SetStart(first, first));
        Assert.Throws<ArgumentException>("informationSet", () => solver.Strategy(unknown));
    }

    [Fact]
    public void PausesChangeNoBit()
    {
        ExtensiveFormGame<double> game = Poker(0, 1).Build<double>();
        using ExtensiveFormSolver<double> whole = game.CreateSolver(Tight), paused = game.CreateSolver(Tight with { Threads = 2 });
        whole.Solve();
        while (paused.Advance(7).Status == SolveStatus.IterationLimit && paused.Result.Iterations < Tight.MaxIterations)
        {
        }

        Assert.Equal(whole.Strategy(1).ToArray(), paused.Strategy(1).ToArray());
    }

    [SkippableFact]
    public void SharedWorkChangesNoBit()
    {
        // Chance picks one of many 2 x 2 games, so each player has enough sequences for four shards.
        const int Games = 16_500;
        var builder = new GameTreeBuilder();
        builder.AddChance([.. Enumerable.Repeat(1.0 / Games, Games)]);
        foreach ((int k, double[] payoffs) in new Inputs(1).Rows("payoffs", Numbers.Between(-1, 1), Games, 4).Index())
        {
            var reply = new InformationSet(2, $"reply {k}", "L", "R");
            builder.AddDecision(new(1, $"move {k}", "L", "R"));
            foreach (double[] row in payoffs.Chunk(2))
            {
                builder.AddDecision(reply);
                Array.ForEach(row, builder.AddLeaf);
            }
        }

        ExtensiveFormGame<double> game = builder.Build<double>();
        SharedWork.AssertSameBits(o => game.CreateSolver(o), Tight, 70, s => [.. s.Strategy(1), .. s.Strategy(2)]);
    }

    [Fact]
    public void TheSequenceFormWeighsPayoffsByChance()
    {
        CsrMatrix<double> matrix = Poker(0, 1).Build<double>().SequenceFormPayoffs();
        Assert.Equal((5, 3), (matrix.Rows, matrix.Columns));
        Assert.Equal([1, 0.5, -0.5, -1, 0.5, -0.5], matrix.Values.ToArray());
    }

    [Fact]
    public void TheBuilderRefusesBadNodesAndStaysUsable()
    {
        var tree = new GameTreeBuilder();
        InformationSet set = new(1, "crossing", "exit", "go on");
        tree.AddDecision(set);
        tree.AddLeaf(0);
        Assert.Contains("imperfect recall", Assert.Throws<ArgumentException>(() => tree.AddDecision(set)).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>("probabilities", () => tree.AddChance(0.5, 0.4));
        Assert.Throws<ArgumentOutOfRangeException>("probabilities", () => tree.AddChance(2, -1));
        Assert.Throws<ArgumentOutOfRangeException>("payoff", () => tree.AddLeaf(double.NaN));
        Assert.Throws<InvalidOperationException>(tree.Build<double>);
        tree.AddLeaf(1e300);
        Assert.Throws<InvalidOperationException>(() => tree.AddLeaf(1));
        Assert.Throws<InvalidOperationException>(tree.Build<float>);
        Assert.Equal([0, 1e300], tree.Build<double>().Payoffs.ToArray());
    }

    /// <summary>Player 1 sees a king or a queen and bets or folds; player 2, who sees only the bet, calls or folds.</summary>
    private static GameTreeBuilder Poker(double shift, double unit)
    {
        var tree = new GameTreeBuilder();
        InformationSet facingBet = new(2, "bet", "call", "fold");
        tree.AddChance(0.5, 0.5);
        foreach (int showdown in new[] { 2, -2 })
        {
            tree.AddDecision(new(1, showdown > 0 ? "king" : "queen", "bet", "fold"));
            tree.AddDecision(facingBet);
            tree.AddLeaf(shift + (unit * showdown));
            tree.AddLeaf(shift + unit);
            tree.AddLeaf(shift - unit);
        }

        return tree;
    }
}
