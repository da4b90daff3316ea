using HpcSaddle.Modeling;
using HpcSaddle.NetworkGame;
using HpcSaddle.Sparse;
using static HpcSaddle.NetworkGame.Interdiction;

namespace HpcSaddle.Samples.Tests;

public class NetworkGameTests
{
    [Fact]
    public void NeitherPlayerHasABetterReply()
    {
        using ModelSolver solver = State().CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 100_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        double[] flow = [.. solver["flow"]], minutes = Each(road => road.Minutes), zeros = Each(_ => 0);
        var shipper = new LinearProgram<double>([.. minutes.Zip(solver["delay"].ToArray(), (a, b) => a + b)], Outflow, Supply, Supply, zeros, Each(road => road.Capacity));
        CsrMatrix<double> sums = CsrMatrix.FromTriplets(
            2, Roads.Length, Roads.SelectMany((Road road, int k) => ((int, int, double)[])[(0, k, 1), (1, k, road.IsGuarded ? 1 : 0)]));
        var attacker = new LinearProgram<double>(flow, sums, [0, 0], [Budget, MostOnGuardedRoads], zeros, Each(_ => MostOnARoad))
        {
            Maximize = true,
            ObjectiveConstant = minutes.Zip(flow, (a, b) => a * b).Sum(),
        };
        foreach (LinearProgram<double> reply in (LinearProgram<double>[])[shipper, attacker])
        {
            using ProgramSolver<double> best = reply.CreateSolver(new() { Tolerance = 1e-9 });
            Assert.Equal(best.Solve().Objective, solver.Result.Objective, 1e-5);
        }
    }
}
