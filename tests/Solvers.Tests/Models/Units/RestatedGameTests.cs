using System.Numerics;
using Xunit.Abstractions;

namespace HpcSaddle.Solvers.Tests.Units;

public class RestatedGameTests(ITestOutputHelper output)
{
    [SeededProperty]
    public void AMatrixGameIsSolvedInAnyUnits(Inputs any) => Assert.Equal(SolveStatus.Optimal, Solve(any, isTree: false).Status);

    [SeededProperty]
    public void ATreeIsSolvedInAnyUnits(Inputs any) => Assert.Equal(SolveStatus.Optimal, Solve(any, isTree: true).Status);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NearlyAllAreSolvedAndNoneWrongly(bool isTree) => Census.AssertNearlyAllSolved(any => Solve(any, isTree), output);

    private static SolveResult Solve(Inputs any, bool isTree) =>
        any.Flag("float") ? Solve<float>(any, isTree, 1e-4) : Solve<double>(any, isTree, 1e-6);

    private static SolveResult Solve<T>(Inputs any, bool isTree, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var game = new RestatedGame<T>(any);
        var options = new SolverOptions { Tolerance = tolerance, MaxIterations = 100_000 };
        using Table<T> table = isTree ? game.Tree(options) : game.Matrix(options);
        SolveResult result = table.Solver.Solve();
        if (result.Status == SolveStatus.Optimal)
        {
            // The ordinary payoffs span 18 units. A disaster that cannot be avoided adds to the stakes what it takes from the value.
            (Rational least, Rational most) = table.Outcomes.BestReplies(table.Play());
            double stakes = (18 * game.Unit) + (2 * Math.Abs(result.Objective - game.Centre));
            bool isAllBlunders =
                table.Outcomes.Payoffs.Where(payoff => Math.Abs(payoff - game.Centre) < 10 * game.Unit).Distinct().Count() < 2;
            stakes = isAllBlunders ? table.Outcomes.Payoffs.Max() - table.Outcomes.Payoffs.Min() : stakes;
            double allowed = tolerance * stakes, rounding = 1e-15 * Math.Abs(result.Objective);
            Assert.InRange((double)(most - least), 0, allowed + rounding);
            Assert.Equal((double)((most + least) / 2), result.Objective, (1e-6 * allowed) + rounding);
        }

        return result;
    }
}
