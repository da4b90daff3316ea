namespace HpcSaddle.Solvers.Tests;

public class OpeningTests
{
    /// <summary>With perfect information the solution is pure, and backward induction gives its value.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void RegretMatchingEndsAPureGameExactlyAndAgainAfterAnUpdate(int seed)
    {
        var random = new Random(seed);
        var builder = new GameTreeBuilder();
        double value = Grow(depth: 5);
        ExtensiveFormGame<double> game = builder.Build<double>();
        using ExtensiveFormSolver<double> solver = game.CreateSolver(new() { Tolerance = 1e-13 });
        Assert.Equal(SolveStatus.Optimal, solver.Advance(32).Status);
        Assert.Equal(value, solver.Result.Objective, 1e-12);

        double[] doubled = [.. game.Payoffs.ToArray().Select(payoff => 2 * payoff)];
        Allocation.AssertNone(() =>
        {
            solver.UpdatePayoffs(doubled);
            solver.Reset();
            solver.Advance(32);
        });
        Assert.Equal(2 * value, solver.Result.Objective, 1e-12);

        double Grow(int depth)
        {
            if (depth == 0)
            {
                double payoff = random.Next(-3, 4);
                builder.AddLeaf(payoff);
                return payoff;
            }

            builder.AddDecision(new(1 + (depth % 2), "", "a", "b", "c"));
            double[] values = [Grow(depth - 1), Grow(depth - 1), Grow(depth - 1)];
            return depth % 2 == 0 ? values.Max() : values.Min();
        }
    }
}
