using HpcSaddle.Solvers.Tests.General;

namespace HpcSaddle.Solvers.Tests;

public class HopelessRunTests
{
    // The solvers' options set no limit; this only keeps a failing test from hanging.
    private const long Patience = 2_000_000;

    [Fact]
    public void AnInfeasibleProblemEnds()
    {
        using SaddleSolver<double> solver = Infeasible().CreateSolver();
        Assert.Equal(SolveStatus.Infeasible, solver.Advance(Patience).Status);
        Assert.InRange(solver.Result.PrimalResidual, 0.999, 3);
    }

    [Fact]
    public void AnUnboundedProblemEnds()
    {
        using SaddleSolver<double> solver = Slope(double.PositiveInfinity).CreateSolver();
        Assert.Equal(SolveStatus.Unbounded, solver.Advance(Patience).Status);
    }

    [Theory]
    [InlineData("pdhg")]
    [InlineData("egmm")]
    [InlineData("seg-admm")]
    public void ALongWayToABoundIsTravelled(string method)
    {
        using SaddleSolver<double> solver = Slope(1e7).CreateSolver(new() { Method = Method.FromName(method) });
        Assert.Equal(SolveStatus.Optimal, solver.Advance(Patience).Status);
        Assert.Equal([-1e7, 1e7], solver.X.ToArray(), (left, right) => Math.Abs(left - right) < 1e-5);
    }

    [Theory]
    [InlineData(0, 1, false, 500_000, 510_000)]
    [InlineData(0, 0, false, 10_000_000, 10_010_000)]
    [InlineData(0, 1, true, 20_000_000, 20_000_000)]
    [InlineData(-0.1, 1, false, 20_000_000, 20_000_000)]
    public void OnlyAPlateauWithNoLimitIsEnded(double errorPower, double lengthPower, bool limited, long earliest, long latest)
    {
        SolverOptions options = limited ? new() { TimeLimit = TimeSpan.FromDays(1) } : new();
        var watch = new StallWatch<double>();
        long iterations = 0;
        while (iterations < 20_000_000
            && !watch.HasStalled(Math.Pow(1 + iterations, errorPower), iterations) && !watch.IsHopeless(Math.Pow(1 + iterations, lengthPower), iterations, options))
        {
            iterations += 1000;
        }

        Assert.InRange(iterations, earliest, latest);
    }

    private static SaddleProblem<double> Infeasible() =>
        Small.Minimize(new(Prox.Box(2, 0.0, 1.0)) { Constraints = [Constraint.Equal(Small.Row(1, 1), [3.0])] });

    private static SaddleProblem<double> Slope(double bound) =>
        new(new(Prox.Box(2, -bound, bound)), new(Small.Interval(1, 2)), new BilinearCoupling<double>(Small.Row(1, -2)));
}
