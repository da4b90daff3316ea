using HpcSaddle.Solvers.Tests.Learning;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>
/// The default methods' work on fixed problems, with about a third to spare. A lost acceleration costs more than that.
/// </summary>
public class BudgetTests
{
    [Theory]
    [InlineData(1, 10_000)]
    [InlineData(0.05, 12_500)]
    public void OfMatrixGames(double density, long budget) => AssertWithin(budget, Enumerable.Range(0, 3).Select(seed =>
    {
        double[,] payoffs = MatrixGameTests.RandomPayoffs(seed, 260, 260, density);
        var game = density < 1 ? new MatrixGame<double>(CsrMatrix.FromDense(payoffs)) : new(payoffs);
        return game.CreateSolver(new() { Tolerance = 1e-5, MaxIterations = 50_000 });
    }));

    [Fact]
    public void OfTrees() => AssertWithin(
        3100, Enumerable.Range(10, 3).Select(cards => Kuhn(cards).CreateSolver(new() { MaxIterations = 50_000 })));

    [Theory]
    [InlineData(LearningTask.Lasso, 350)]
    [InlineData(LearningTask.Ridge, 220)]
    [InlineData(LearningTask.Svm, 4600)]
    [InlineData(LearningTask.Logistic, 320)]
    public void OfFits(LearningTask task, long budget) => AssertWithin(budget, Enumerable.Range(0, 4).Select(seed =>
        Samples.Draw(task, seed, count: 200, width: 60).Model(0.001, intercept: seed % 2 == 0)
            .CreateSolver(new() { MaxIterations = 50_000 })));

    private static void AssertWithin(long budget, IEnumerable<Solver<double>> solvers)
    {
        long products = 0;
        foreach (Solver<double> solver in solvers)
        {
            using (solver)
            {
                Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
                products += solver.Result.OperatorProducts;
            }
        }

        Assert.InRange(products, 1, budget);
    }

    /// <summary>Kuhn's poker with a larger deck.</summary>
    private static ExtensiveFormGame<double> Kuhn(int cards)
    {
        InformationSet[] Sets(int player) =>
            [.. Enumerable.Range(0, cards).Select(card => new InformationSet(player, $"{card}", "pass", "bet"))];
        InformationSet[] opening = Sets(1), afterPass = Sets(2), answering = Sets(1), afterBet = Sets(2);
        (int, int)[] deals =
            [.. from a in Enumerable.Range(0, cards) from b in Enumerable.Range(0, cards) where a != b select (a, b)];
        var tree = new GameTreeBuilder();
        tree.AddChance([.. deals.Select(_ => 1.0 / deals.Length)]);
        foreach ((int first, int second) in deals)
        {
            int showdown = Math.Sign(first - second);
            tree.AddDecision(opening[first]);
            tree.AddDecision(afterPass[second]);
            tree.AddLeaf(showdown);
            tree.AddDecision(answering[first]);
            tree.AddLeaf(-1);
            tree.AddLeaf(2 * showdown);
            tree.AddDecision(afterBet[second]);
            tree.AddLeaf(1);
            tree.AddLeaf(2 * showdown);
        }

        return tree.Build<double>();
    }
}
