using System.Numerics;
using HpcSaddle.Kernels;
using HpcSaddle.Solvers.Tests.Functions;

namespace HpcSaddle.Solvers.Tests;

public sealed class DualityGapInDoubleTests : DualityGapTests<double>;

public sealed class DualityGapInFloatTests : DualityGapTests<float>;

/// <summary>Each problem's value is worked out by hand, for an objective times k.</summary>
public abstract class DualityGapTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void AGame(double k)
    {
        var game = new SaddleProblem<T>(new(Prox.Simplex<T>(2)), new(Prox.Simplex<T>(2)), Bilinear(2, 2 * k, -k, -k, k));
        AssertBounds(game, 0.2 * k);

        // Against (1/2, 1/2) the best row wins 1/2, and the best column pays 0.
        using SaddleSolver<T> solver = game.CreateSolver();
        Assert.Equal(0.5, solver.Advance(0).Gap / k, 1e-6);
    }

    /// <summary>|x|_1 + |2 x - (3, 4)|_2 is least at x = (3/2, 2), where the dual point is on the edge of the conjugate's domain.</summary>
    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void ANormAgainstABall(double k)
    {
        Player<T> norm = new(Prox.L1(2, k.To<T>())), ball = new(Prox.AddLinear(Prox.L2Ball(2, k.To<T>()), Typed<T>.Vector(3, 4)));
        AssertBounds(new(norm, ball, Bilinear(2, 2, 0, 0, 2)), 3.5 * k);
        AssertBounds(new(ball, norm, Bilinear(2, -2, 0, 0, -2)), -3.5 * k);
    }

    /// <summary>The least a + 2b with a + b >= 1 and a, b >= 0. An infeasible point may lie below the value, but not above.</summary>
    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void AConstraint(double k)
    {
        Constraint<T>[] forms =
        [
            Constraint.GreaterOrEqual(Typed<T>.Matrix(1, 1, 1), [T.One]),
            Constraint.InSet(Typed<T>.Matrix(1, 1, 1), [T.Zero], Prox.Box(1, T.One, 7.0.To<T>())),
        ];
        ProxFunction<T> cost = Prox.AddLinear(Prox.NonNegative<T>(2), Typed<T>.Vector(k, 2 * k));
        Assert.All(forms, form => AssertBounds(new(new(cost) { Constraints = [form] }), k, price: k));
    }

    /// <summary>The sum of cosh x - (3/4) x, whose modulus is 1, is least at log 2.</summary>
    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void AKnownModulus(double k) => AssertBounds(Cosh(k, Prox.Free<T>(2), modulus: k), 2 * k * (1.25 - (0.75 * Math.Log(2))));

    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void ASmoothCostOnABox(double k) => AssertBounds(Cosh(k, Prox.Box(2, -T.One, T.One), null), 2 * k * (1.25 - (0.75 * Math.Log(2))));

    [Fact]
    public void AUsersFunctionsWithoutConjugates()
    {
        // x^2/2 + max over |y| <= 1 of y (x - 3) is least at x = 1.
        var interval = new Offering(Prox.AddLinear(Prox.Box(1, -T.One, T.One), Typed<T>.Vector(3)));
        AssertBounds(new(new(new Offering(Prox.SquaredL2(1, T.One))), new(interval), Bilinear(1, 1)), 2.5);
    }

    [Theory]
    [InlineData(1e-8), InlineData(1), InlineData(1e3)]
    public void NoBoundIsNaN(double k) => Assert.All(
        (ProxFunction<T>[])[Prox.Free<T>(2), Prox.NonNegative<T>(2), new UserFunction<T>(Prox.Box(2, -T.One, T.One))],
        block =>
        {
            using SaddleSolver<T> solver = Cosh(k, block, null).CreateSolver();
            Assert.Equal(double.NaN, solver.Advance(0).Gap);
        });

    private static BilinearCoupling<T> Bilinear(int rows, params double[] entries) => new(Typed<T>.Matrix(rows, entries));

    private static SaddleProblem<T> Cosh(double k, ProxFunction<T> block, double? modulus) => new(new(block)
    {
        Smooth = new Typed<T>.Sum(2, (_, x) => k * (Math.Cosh(x) - (0.75 * x)), (_, x) => k * (Math.Sinh(x) - 0.75), modulus),
    });

    /// <summary>The gap bounds the error at random points and along a paused run, and closes at the end.</summary>
    private static void AssertBounds(SaddleProblem<T> problem, double value, double price = 0)
    {
        void Check(SolveResult result)
        {
            double reach = result.Gap + (8 * Precision.Epsilon<T>() * Math.Abs(value));
            Assert.InRange(result.Objective - value, -reach - (price * result.PrimalResidual * 1.001), reach);
            Assert.True(double.IsFinite(result.Gap));
        }

        using SaddleSolver<T> solver = problem.CreateSolver(new() { Tolerance = Typed<T>.Tolerance * Math.Max(1, Math.Abs(value) / 100) });
        var random = new Random(1);
        T[] Any(int length, double size) => Typed<T>.Vector(Enumerable.Range(0, length).Select(_ => size * ((2 * random.NextDouble()) - 1)));
        for (int trial = 0; trial < 50; trial++)
        {
            double size = trial % 2 == 0 ? 1 : Math.Abs(value);
            T[] multipliers = [.. Any(solver.XMultipliers.Length, 3 * price).Select(entry => -T.Abs(entry))];
            solver.SetStart(Any(solver.X.Length, 2), Any(solver.Y.Length, size), multipliers);
            Check(solver.Advance(0));
        }

        solver.Reset();
        while (solver.Advance(3).Status == SolveStatus.IterationLimit && solver.Result.Iterations < 3000)
        {
            Check(solver.Result);
        }

        Check(solver.Result);
        Assert.True(Math.Abs(value) < 1e-6 || solver.Result.Gap <= 100 * Typed<T>.Tolerance * Math.Abs(value), $"{solver.Result}");
        Allocation.AssertNone(() =>
        {
            solver.Reset();
            solver.Advance(70);
        });
    }

    /// <summary>A user's class that knows a modulus or a linear minimiser, but no conjugate.</summary>
    private sealed class Offering(ProxFunction<T> known) : ProxFunction<T>(known.Dimension)
    {
        public override int ScratchLength => known.ScratchLength;

        public override double StrongConvexity => known.StrongConvexity;

        public override bool CanMinimizeLinear => known.CanMinimizeLinear;

        protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam team) =>
            known.ApplyProx(point, stepSize, destination, scratch, team);

        protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => known.Value(point, scratch);

        protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
            known.MinimizeLinear(direction, destination, scratch);
    }
}
