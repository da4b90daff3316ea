using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Solvers.Tests.General;

namespace HpcSaddle.Solvers.Tests;

public sealed class InteriorStartInDoubleTests : InteriorStartTests<double>
{
    [Fact]
    public void ACouplingWithLogarithmsIsSolved()
    {
        var coupling = new ScalarCoupling(
            (x, y) => x - (2 * Math.Log(x)) + (x * y) + Math.Log(y) - (2 * y), (x, y) => 1 - (2 / x) + y, (x, y) => x + (1 / y) - 2);
        new SaddleProblem<double>(new(Prox.NonNegative<double>(1)), new(Small.Interval(0, 9)), coupling).Run(Small.With(null)).AssertAt(1, 1);
    }
}

public sealed class InteriorStartInFloatTests : InteriorStartTests<float>;

public abstract class InteriorStartTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LogarithmsOnTheOrthant(bool entropy)
    {
        Typed<T>.Sum cost = entropy
            ? new(3, (i, x) => (x * Math.Log(x / (i + 1))) - x, (i, x) => Math.Log(x / (i + 1)))
            : new(3, (i, x) => x - ((i + 1) * Math.Log(x)), (i, x) => 1 - ((i + 1) / x));
        AssertSolves(Prox.NonNegative<T>(3), cost, [0, -1e-9, 0], [1, 2, 3]);
        Assert.True(cost.Seen.Least >= 0);
    }

    [Fact]
    public void BothEndsOfABox()
    {
        var cost = new Typed<T>.Sum(3, (i, x) => -((i + 1) * Math.Log(x)) - Math.Log(1 - x), (i, x) => (1 / (1 - x)) - ((i + 1) / x));
        AssertSolves(Prox.Box(3, T.Zero, T.One), cost, [0, 1, 0.3], [1 / 2.0, 2 / 3.0, 3 / 4.0]);
        Assert.True(cost.Seen is ( >= 0, <= 1));
    }

    [Fact]
    public void AVertexOfASimplex()
    {
        var cost = new Typed<T>.Sum(3, (i, x) => -(i + 1) * Math.Log(x), (i, x) => -(i + 1) / x);
        AssertSolves(Prox.Simplex<T>(3), cost, [1, 0, 0], [1 / 6.0, 2 / 6.0, 3 / 6.0]);
        Assert.True(cost.Seen.Least >= 0);
    }

    [Fact]
    public void ADomainThatOnlyTheCallbackKnows() => AssertSolves(
        Prox.Free<T>(1), new(1, (_, x) => -x - Math.Log(-5 - x), (_, x) => x < -5 ? -1 - (1 / (5 + x)) : double.NaN), [0], [-6]);

    [Fact]
    public void AStartThatWorksIsLeftAlone()
    {
        var cost = new Typed<T>.Sum(3, (_, x) => Math.Exp(x), (_, x) => Math.Exp(x));
        using SaddleSolver<T> solver = new SaddleProblem<T>(new(Prox.Simplex<T>(3)) { Smooth = cost }).CreateSolver();
        solver.SetStart(Typed<T>.Vector(0.3, 0, 0.7), []);
        Assert.Equal(0, solver.Advance(0).GradientCalls);
        Assert.Equal(Typed<T>.Vector(0.3, 0, 0.7), solver.X.ToArray());
    }

    /// <summary>The objective at the start is finite, also under a smooth cost whose domain is as open as the block's.</summary>
    [Fact]
    public void BarriersInAnyUnits() => Assert.All(
        from kind in (int[])[0, 1, 2]
        from weight in (double[])[1e-8, 1, 1e6]
        from offset in (double[])[0, -1e6, 1e-6, 1, 1e6]
        from smooth in (bool[])[false, true]
        select (kind, weight, offset, smooth),
        item =>
        {
            double edge = item.offset.To<T>().ToDouble();
            ProxFunction<T> plain = item.kind switch
            {
                0 => Prox.LogBarrier(2, T.One),
                1 => Prox.Poisson<T>(Typed<T>.Vector(0, 3), T.One),
                _ => Prox.Entropy(2, T.One),
            };
            var player = new Player<T>(Prox.Shift(Prox.Scale(plain, item.weight.To<T>()), Typed<T>.Vector(edge, edge)))
            {
                Smooth = item.smooth ? new Typed<T>.Sum(2, (_, x) => -Math.Log(x - edge), (_, x) => -1 / (x - edge)) : null,
            };
            using SaddleSolver<T> solver = new SaddleProblem<T>(player).CreateSolver();
            Assert.True(double.IsFinite(solver.Advance(0).Objective), $"{solver.Result}");
        });

    private static void AssertSolves(ProxFunction<T> block, Typed<T>.Sum cost, double[] start, double[] expected)
    {
        using SaddleSolver<T> solver = new SaddleProblem<T>(new(block) { Smooth = cost })
            .CreateSolver(new() { Tolerance = Typed<T>.Tolerance, MaxIterations = 20_000 });
        T[] first = Typed<T>.Vector(start);
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.SetStart(first, []);
            solver.Solve();
        });
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(expected, Typed<T>.Wide(solver.X), (left, right) => Math.Abs(left - right) < 20 * Typed<T>.Tolerance);
    }
}
