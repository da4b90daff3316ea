using System.Numerics;

namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class DoubleProxFunctionTests : ProxFunctionTests<double>;

public sealed class FloatProxFunctionTests : ProxFunctionTests<float>;

/// <summary>Checks every function against its written definition and the identities of convex analysis.</summary>
public abstract class ProxFunctionTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double s_tolerance = typeof(T) == typeof(double) ? 1e-11 : 1e-3;

    [SeededProperty(MaxTest = 20)]
    public void TheProxIsFeasibleAndBeatsEveryRival(Inputs any) => ForAll(any, (entry, draw) =>
    {
        double[] point = draw(), x = Apply(entry.Function, point, 0.5);
        double Objective(double[] z) => entry.Cost(z) + Square(FunctionCatalogue<T>.Plus(z, -1, point));
        Assert.True(entry.Violation(x) <= s_tolerance);
        for (double distance = 1; distance > 1e-3; distance /= 4)
        {
            // The objective grows at least quadratically, with the function's own modulus on top of the distance term's.
            double[] rival = Apply(entry.Function, FunctionCatalogue<T>.Plus(point, distance, draw()), 0.5);
            double growth = (1 + (entry.Function.StrongConvexity / 2)) * Square(FunctionCatalogue<T>.Plus(rival, -1, x));
            Assert.True(Objective(x) + growth <= Objective(rival) + s_tolerance);
        }
    });

    [SeededProperty(MaxTest = 20)]
    public void TheValueIsTheDefinition(Inputs any) => ForAll(any, (entry, draw) =>
    {
        double[] point = draw(), x = Apply(entry.Function, point, 0.5);
        Assert.Equal(entry.Cost(x), Value(entry.Function, x), s_tolerance);
        if (entry.Violation(point) > 0.02)
        {
            Assert.Equal(double.PositiveInfinity, Value(entry.Function, point));
        }

        x[0] = double.NaN;
        Assert.False(double.IsFinite(Value(entry.Function, x)));
    });

    [SeededProperty(MaxTest = 20)]
    public void TheConjugateMeetsMoreauAndFenchelYoung(Inputs any) => ForAll(any, (entry, draw) =>
    {
        ProxFunction<T> conjugate = Prox.Conjugate(entry.Function);
        double[] point = draw(), x = Apply(entry.Function, point, 0.5), y = Apply(conjugate, [.. point.Select(v => 2 * v)], 2);
        Assert.True(Math.Sqrt(Square(FunctionCatalogue<T>.Plus(FunctionCatalogue<T>.Plus(x, 0.5, y), -1, point))) <= s_tolerance);
        Assert.Equal(FunctionCatalogue<T>.Dot(x, y) - entry.Cost(x), Value(conjugate, y), s_tolerance);

        // A long step along any slope nearly attains the supremum that defines the conjugate.
        double[] slope = draw(), far = Apply(entry.Function, [.. slope.Select(v => 8 * v)], 8);
        Assert.True(Value(conjugate, slope) >= FunctionCatalogue<T>.Dot(far, slope) - entry.Cost(far) - (10 * s_tolerance));
    });

    [SeededProperty(MaxTest = 20)]
    public void TheLinearOracleFindsAFixedPointOfTheProxStep(Inputs any) => ForAll(any, (entry, draw) =>
    {
        if (entry.Function.CanMinimizeLinear)
        {
            double[] direction = [.. draw().Select(v => any.Choice("ties", false, false, true) ? Math.Round(v) : v)];
            T[] result = Dirty(direction.Length);
            entry.Function.MinimizeLinear(FunctionCatalogue<T>.Narrow(direction), result, Dirty(entry.Function.ScratchLength));
            double[] x = [.. result.Select(double.CreateTruncating)], next = Apply(entry.Function, FunctionCatalogue<T>.Plus(x, -1, direction), 1);
            Assert.True(Math.Sqrt(Square(FunctionCatalogue<T>.Plus(next, -1, x))) <= s_tolerance);
        }
    });

    [Fact]
    public void ASeparableFunctionKeepsItsCoordinatesApart() => ForAll(new(3), blocks: 4, (entry, draw) =>
    {
        double[] point = draw(), other = [point[0], .. draw()[1..]];
        Assert.True(!entry.Function.IsSeparable || Apply(entry.Function, point, 1)[0] == Apply(entry.Function, other, 1)[0]);
    });

    [SeededProperty(MaxTest = 5)]
    public void EachEntryGetsTheProxOfItsOwnStep(Inputs any) => ForAll(any, (entry, draw) =>
    {
        double[] point = draw();
        T[] steps = FunctionCatalogue<T>.Narrow([.. draw().Select(v => Math.Pow(2, v / 2))]);
        T[] untied = [.. steps];
        entry.Function.Tie(steps);
        Assert.True(!entry.Function.IsSeparable || steps.SequenceEqual(untied), "A sum over entries needs no shared step.");
        foreach (bool conjugate in (bool[])[false, true])
        {
            T[] result = FunctionCatalogue<T>.Narrow(point);
            entry.Function.ApplyEach(conjugate, result, steps, result, Dirty(entry.Function.ScratchLength + point.Length), null);
            ProxFunction<T> function = conjugate ? Prox.Conjugate(entry.Function) : entry.Function;
            Assert.All(result, (value, i) =>
                Assert.Equal(Apply(function, point, double.CreateTruncating(steps[i]))[i], double.CreateTruncating(value), s_tolerance));
        }
    });

    [Fact]
    public void NoCallAllocates() => ForAll(new(12), blocks: 13, (entry, draw) =>
    {
        ProxFunction<T> function = entry.Function, conjugate = Prox.Conjugate(function);
        T[] point = FunctionCatalogue<T>.Narrow(draw()), result = Dirty(point.Length), scratch = Dirty(Math.Max(function.ScratchLength, conjugate.ScratchLength));
        Allocation.AssertNone(() =>
        {
            function.ApplyProx(point, T.One, result, scratch);
            function.MirrorStep(result, point, T.One, result, scratch, null);
            conjugate.ApplyProx(point, T.One, result, scratch);
            _ = function.Value(point, scratch) + conjugate.Value(point, scratch) + function.StrongConvexity + function.GeometryModulus;
            if (function.CanMinimizeLinear)
            {
                function.MinimizeLinear(point, result, scratch);
            }
        });
    });

    private static void ForAll(Inputs any, Action<Entry<T>, Func<double[]>> check) => ForAll(any, null, check);

    private static void ForAll(Inputs any, Axis blocks, Action<Entry<T>, Func<double[]>> check)
    {
        var catalogue = new FunctionCatalogue<T>(any, blocks);
        Dictionary<string, Entry<T>> entries = catalogue.Entries();
        Assert.All(entries.Keys, name =>
        {
            int drawn = 0;
            check(entries[name], () => catalogue.Draw($"point {++drawn}", -3, 3));
        });
    }

    private static T[] Dirty(int length) => [.. Enumerable.Repeat(T.NaN, length)];

    private static double Square(double[] x) => FunctionCatalogue<T>.Dot(x, x);

    private static double Value(ProxFunction<T> function, double[] x) => function.Value(FunctionCatalogue<T>.Narrow(x), Dirty(function.ScratchLength));

    /// <summary>The prox, which must be the same in place and out.</summary>
    private static double[] Apply(ProxFunction<T> function, double[] point, double step)
    {
        T[] x = FunctionCatalogue<T>.Narrow(point), result = Dirty(x.Length), scratch = Dirty(function.ScratchLength);
        function.ApplyProx(x, T.CreateTruncating(step), result, scratch);
        function.ApplyProx(x, T.CreateTruncating(step), x, scratch);
        Assert.True(x.AsSpan().SequenceEqual(result));
        return [.. result.Select(double.CreateTruncating)];
    }
}
