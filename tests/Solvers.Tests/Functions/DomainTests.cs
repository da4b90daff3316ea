using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class DoubleDomainTests : DomainTests<double>;

public sealed class FloatDomainTests : DomainTests<float>;

/// <summary>A function is finite at its own prox, and infinite clearly outside its domain, at any scale.</summary>
public abstract class DomainTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private enum Wrap
    {
        Conjugate,
        Shift,
        Tilt,
        Scale,
        Sum,
    }

    /// <summary>Sizes span a millionth to a million in float, and the square of that in double.</summary>
    private static int Decades => typeof(T) == typeof(float) ? 6 : 12;

    [SeededProperty(MaxTest = 600)]
    public void TheValueAtTheProxIsFinite(Inputs any)
    {
        var catalogue = new FunctionCatalogue<T>(any);
        T Size(string name, int decades) => Power(any.Whole($"decade of {name}", -decades, decades));
        T[] Draw(string name, int length)
        {
            T[] entries = Vector(catalogue.Draw(name, -1, 1));
            T size = Size(name, Decades);
            return [.. Enumerable.Range(0, length).Select(i => entries[i % entries.Length] * size)];
        }

        foreach ((string name, Entry<T> entry) in catalogue.Entries())
        {
            ProxFunction<T> function = Resized(entry.Function, Size("radius or weight", Decades / 2));
            function = any.Choice("is a user's", false, false, true) ? new UserFunction<T>(function) : function;
            for (int k = any.Whole("combinators", 0, 4); k > 0; k--)
            {
                Wrap wrap = any.Choice($"combinator {k}", Enum.GetValues<Wrap>());
                function = Wrapped(function, wrap, Draw($"vector {k}", function.Dimension), Size($"weight {k}", Decades / 3));
            }

            T[] x = Apply(function, Draw("point", function.Dimension), Size("step", Decades / 2));
            Assert.True(double.IsFinite(Value(function, x)), name);
        }
    }

    [SeededProperty(MaxTest = 40)]
    public void APointClearlyOutsideAMovedSetIsInfinite(Inputs any)
    {
        // The offset's last digit stays below a fiftieth of the violation.
        var catalogue = new FunctionCatalogue<T>(any);
        T size = Power(any.Whole("decade", 0, Decades - 2));
        foreach ((string name, Entry<T> entry) in catalogue.Entries())
        {
            double[] point = catalogue.Draw("point", -3, 3);
            T[] offset = [.. Vector(catalogue.Draw("offset", -1, 1)).Select(x => x * size)];
            T[] moved = [.. FunctionCatalogue<T>.Narrow(point).Zip(offset, (a, b) => a + b)];
            ProxFunction<T> dual = Prox.Conjugate(Prox.AddLinear<T>(Prox.Conjugate(entry.Function), offset));
            if (entry.Violation(point) > 0.5 && entry.Function.IsEuclidean)
            {
                Assert.True(Value(Prox.Shift<T>(entry.Function, offset), moved) == double.PositiveInfinity, name);
                Assert.True(Value(dual, moved) == double.PositiveInfinity, name);
            }
        }
    }

    [Fact]
    public void ASmallBallFarAwayHoldsItsProjectionsAndNoMore()
    {
        ProxFunction<T> ball = Prox.Shift<T>(Prox.L2Ball(2, Power(-2)), Vector(640, 480));
        for (double angle = 0; angle < 7; angle += 0.1)
        {
            T[] outside = Vector(640 + (0.012 * Math.Cos(angle)), 480 + (0.012 * Math.Sin(angle)));
            Assert.Equal(double.PositiveInfinity, Value(ball, outside));
            Assert.Equal(0, Value(ball, Apply(ball, outside, T.One)));
        }
    }

    [Fact]
    public void AFlatSetHoldsTheProjectionOfAPointFarAlongItsNormal()
    {
        T[] normal = Vector(0.3, -0.7, 1.1);
        ProxFunction<T>[] sets =
        [
            Prox.Hyperplane<T>(normal, T.One),
            Prox.Halfspace<T>(normal, T.One),
            Prox.Affine(new DenseMatrix<T>(1, 3, normal), [T.One]),
            Prox.BoxWithEquality<T>(Vector(-9, -9, -9), Vector(9, 9, 9), normal, T.One),
        ];
        for (int decade = 0; decade <= 2 * Decades; decade++)
        {
            Assert.All(sets, set => Assert.Equal(0, Value(set, Apply(set, [.. normal.Select(entry => entry * Power(decade))], T.One))));
        }
    }

    [Fact]
    public void OneLargeOffsetExcusesNoOtherEntry() =>
        Assert.Equal(double.PositiveInfinity, Value(Prox.Shift<T>(Prox.NonNegative<T>(2), Vector(1e7, 0)), Vector(1e7, -0.01)));

    [Fact]
    public void TheConjugateOfTheOrthantHoldsItsProjections()
    {
        ProxFunction<T> orthant = Prox.NonNegative<T>(1);
        foreach (ProxFunction<T> polar in (ProxFunction<T>[])[Prox.Conjugate(orthant), Prox.Conjugate(new UserFunction<T>(orthant))])
        {
            for (double step = 0.01; step < 100; step *= 1.1)
            {
                Assert.Equal(0, Value(polar, Apply(polar, Vector(61725), T.CreateTruncating(step))), 1e-9);
            }

            Assert.Equal(double.PositiveInfinity, Value(polar, Vector(0.01)));
        }
    }

    private static ProxFunction<T> Resized(ProxFunction<T> function, T size)
    {
        (function as BlockSet<T>)?.UpdateRadius(size);
        (function as WeightedFunction<T>)?.UpdateWeight(size);
        return function;
    }

    private static ProxFunction<T> Wrapped(ProxFunction<T> function, Wrap wrap, T[] vector, T weight) => wrap switch
    {
        Wrap.Conjugate => Prox.Conjugate(function),
        Wrap.Shift when function.IsEuclidean => Prox.Shift<T>(function, vector),
        Wrap.Tilt => Prox.AddLinear<T>(function, vector),
        Wrap.Scale => Prox.Scale(function, weight),
        _ => Prox.SeparableSum(Prox.NonNegative<T>(1), function),
    };

    private static T Power(int decade) => T.CreateTruncating(Math.Pow(10, decade));

    private static T[] Vector(params double[] entries) => FunctionCatalogue<T>.Narrow(entries);

    private static double Value(ProxFunction<T> function, T[] x) => function.Value(x, new T[function.ScratchLength]);

    private static T[] Apply(ProxFunction<T> function, T[] point, T step)
    {
        T[] result = new T[point.Length];
        function.ApplyProx(point, step, result, new T[function.ScratchLength]);
        return result;
    }
}
