using System.Numerics;
using FsCheck;
using FsCheck.Fluent;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class DoubleDomainTests : DomainTests<double>;

public sealed class FloatDomainTests : DomainTests<float>;

/// <summary>A function is finite at its own prox, and infinite clearly outside its domain, at any scale.</summary>
public abstract class DomainTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public enum Wrap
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
    public Property TheValueAtTheProxIsFinite() => Prop.ForAll(Cases(), drawn =>
    {
        var catalogue = new FunctionCatalogue<T>(drawn.Seed);
        foreach ((string name, Entry<T> entry) in catalogue.Entries())
        {
            ProxFunction<T> function = Resized(entry.Function, Power(drawn.Size));
            function = drawn.IsUsers ? new UserFunction<T>(function) : function;
            foreach ((Wrap wrap, int decade) in drawn.Wraps)
            {
                function = Wrapped(function, wrap, Draw(catalogue, function.Dimension, decade), Power(decade / 3));
            }

            T[] x = Apply(function, Draw(catalogue, function.Dimension, drawn.Point), Power(drawn.Step));
            Assert.True(double.IsFinite(Value(function, x)), name);
        }
    });

    [SeededProperty(MaxTest = 40)]
    public void APointClearlyOutsideAMovedSetIsInfinite(int seed, byte decade)
    {
        // The offset's last digit stays below a fiftieth of the violation.
        var catalogue = new FunctionCatalogue<T>(seed);
        foreach ((string name, Entry<T> entry) in catalogue.Entries())
        {
            double[] point = catalogue.Draw(-3, 3);
            T[] offset = Draw(catalogue, point.Length, decade % (Decades - 1));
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

    private static Arbitrary<Case> Cases()
    {
        Gen<int> decade = Gen.Choose(-Decades, Decades);
        Gen<Case> cases =
            from seed in Gen.Choose(0, 1000)
            from isUsers in Gen.Elements(false, false, true)
            from sizes in decade.ArrayOf(3)
            from depth in Gen.Choose(0, 4)
            from wraps in Gen.Elements(Enum.GetValues<Wrap>()).Zip(decade).ArrayOf(depth)
            select new Case(seed, isUsers, sizes[0] / 2, sizes[1], sizes[2] / 2, wraps);
        return Arb.From(cases, Simpler);
    }

    private static IEnumerable<Case> Simpler(Case drawn) => drawn.Wraps
        .Select((_, k) => drawn with { Wraps = [.. drawn.Wraps[..k], .. drawn.Wraps[(k + 1)..]] })
        .Concat([drawn with { Size = drawn.Size / 2 }, drawn with { Point = drawn.Point / 2 }, drawn with { Step = drawn.Step / 2 }])
        .Where(simpler => simpler != drawn);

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

    private static T[] Draw(FunctionCatalogue<T> catalogue, int length, int decade) =>
        [.. Enumerable.Range(0, 3).SelectMany(_ => Vector(catalogue.Draw(-1, 1))).Take(length).Select(entry => entry * Power(decade))];

    private static double Value(ProxFunction<T> function, T[] x) => function.Value(x, new T[function.ScratchLength]);

    private static T[] Apply(ProxFunction<T> function, T[] point, T step)
    {
        T[] result = new T[point.Length];
        function.ApplyProx(point, step, result, new T[function.ScratchLength]);
        return result;
    }

    /// <summary>The sizes are powers of ten: of the radius or weight, the point, the step and each combinator's data.</summary>
    private sealed record Case(int Seed, bool IsUsers, int Size, int Point, int Step, (Wrap Kind, int Decade)[] Wraps)
    {
        public override string ToString() => $"{(Seed, IsUsers, Size, Point, Step)} {string.Join(" ", Wraps)}";
    }
}
