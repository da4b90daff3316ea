using static HpcSaddle.Solvers.Tests.General.Small;

namespace HpcSaddle.Solvers.Tests.General;

/// <summary>The problems on which the methods fail as Zhang, Wang, Hong and Zhang print them.</summary>
public class PaperCounterexampleTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void HalvedSigmasWouldCycleOnAParabola(bool restarts) => AssertNear(
        Minimize(new(Interval(-1, 1)) { Smooth = new QuadraticFunction<double>(Row(1)) }), new EgmmMethod(), restarts, [1], [0]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void HalvedSigmasWouldDivergeOnAnEquation(bool restarts) => AssertNear(
        Minimize(new(Line) { Constraints = [Constraint.Equal(Row(1), [0.3])] }), new EgmmMethod(), restarts, [0], [0.3]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheWrongSignWouldPinTheMaximizer(bool restarts) => AssertNear(
        new(new(Line), new(Interval(-1, 1)) { Constraints = [Constraint.Equal(Row(1), [0.3])] }, NoCoupling), new EgmmMethod(), restarts, [0], [0, 0.3]);

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void TheMissingTransposeWouldFailOnANegatedEquation(bool restarts, bool exact) => AssertNear(
        Minimize(new(Line) { Constraints = [Constraint.Equal(Row(-1), [-0.3])] }), new SegAdmmMethod { ExactBlocks = exact }, restarts, [0], [0.3]);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFixedSupergradientStepWouldMissTheKink(bool restarts)
    {
        var tent = new ScalarCoupling((_, y) => Math.Min(y, -3 * y), (_, _) => 0, (_, y) => y < 0 ? 1 : -3, smooth: false);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Line), new(Interval(-1, 1)), tent)
            .Run(new() { Restarts = restarts, Tolerance = restarts ? 1e-6 : 3e-3, MaxIterations = 1_000_000 }, y: [1]);
        Assert.IsType<SsgAdmmMethod>(solver.Method);
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.InRange(Math.Abs(solver.Y[0]), 0, solver.Result.Error * 1.01);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ASlackBoundedByTheDiameterWouldBeInfeasible(bool restarts) => AssertNear(
        Minimize(new(Interval(10, 11)) { Smooth = new QuadraticFunction<double>(Row(1)), Constraints = [Constraint.LessOrEqual(Row(-1), [0.0])] }),
        new EgmmMethod(),
        restarts,
        [11],
        [10]);

    private static void AssertNear(SaddleProblem<double> problem, Method method, bool restarts, double[] start, double[] expected)
    {
        double tolerance = restarts ? 1e-9 : 1e-3;
        using SaddleSolver<double> solver = problem.Run(With(method) with { Restarts = restarts, Tolerance = tolerance }, start);
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(expected, [.. solver.X, .. solver.Y], (left, right) => Math.Abs(left - right) <= 2 * tolerance);
    }
}
