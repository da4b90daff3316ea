using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class DoubleCoupledProxTests : CoupledProxTests<double>;

public sealed class FloatCoupledProxTests : CoupledProxTests<float>;

/// <summary>The kernels whose scratch is too long, or whose reference is too slow, for the catalogue.</summary>
public abstract class CoupledProxTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static bool IsSingle => typeof(T) == typeof(float);

    [SeededProperty(MaxTest = 200)]
    public void TotalVariationMatchesTheMinMaxFormula(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 0, 19), IsSingle);
        double weight = sample.Weight * any.Choice("times", 1, 0, 0.01, 1e20), largest = Naive.Largest(sample.Point);
        int n = sample.Length;

        // Entry i is the min over intervals J around it, and the max over intervals I around it within J, of a tilted mean of I.
        double Mean(int first, int last, int start, int end) =>
            (Naive.Sum(sample.Point[first..(last + 1)]) + (weight * (Side(first, start, 0) + Side(last, end, n - 1)))) / (last - first + 1);
        static int Side(int inner, int outer, int edge) => inner != outer ? -1 : outer == edge ? 0 : 1;
        static IEnumerable<(int First, int Last)> Around(int i, int start, int end) =>
            from first in Enumerable.Range(start, i - start + 1) from last in Enumerable.Range(i, end - i + 1) select (first, last);
        double[] expected = Naive.Each(sample, (_, i) => Around(i, 0, n - 1).Min(j => Around(i, j.First, j.Last).Max(k => Mean(k.First, k.Last, j.First, j.Last))));

        T[] x = Narrow(sample.Point), y = new T[n], scratch = Narrow([.. Enumerable.Repeat(double.NaN, n + (int)TotalVariation<T>.ScratchLength(n))]);
        TotalVariation<T>.ConjugateProx(x, weight, y, scratch);
        TotalVariation<T>.Prox(x, weight, x, scratch);
        Naive.AssertClose(expected, Widen(x), _ => 32 * sample.Epsilon * largest, sample);
        Naive.AssertClose(Naive.Minus(sample.Point, expected), Widen(y), _ => 32 * sample.Epsilon * largest, sample);
    }

    [SeededProperty(MaxTest = 60)]
    public void TheDivergenceBallMatchesBisectionOnThePrice(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 1, 20), any.Choice("shape", Shape.Spread, Shape.Ties, Shape.Flat, Shape.Shifted), IsSingle);
        double radius = sample.Weight * any.Choice("times", 1, 0.1, 0.001);
        double[] reference = [.. sample.Positive.Select(r => sample.Round(r / sample.Positive.Sum()))], logs = [.. reference.Select(r => Math.Log(r))];
        double[] AtTheRadius(Func<double, double[]> priced) => priced(Naive.Root(price => price < 1e-18 ? -1 : price > 1e3 ? 1
            : radius - Naive.Sum(priced(price).Zip(reference, (x, r) => (x > 0 ? x * Math.Log(x / r) : 0) - x + r))));

        T[] x = Narrow(sample.Point), best = new T[x.Length];
        var ball = new DivergenceBall<T> { Reference = Narrow(reference), Radius = radius };
        ball.Entropy = new() { Weight = T.One, LogReference = new(Narrow(logs), T.Zero) };
        ball.MinimizeLinear(x, best);
        ball.Project(x, x, new T[2 * x.Length], null);

        // Both sides know the divergence only to rounding, and on a small ball that moves a point by as much over the radius's root.
        double tolerance = 32 * sample.Epsilon / Math.Sqrt(Math.Min(1, radius));
        Naive.AssertClose(AtTheRadius(price => Naive.EntropyOnSimplex(sample.Point, logs, price, 1)), Widen(x), _ => tolerance, sample);
        Naive.AssertClose(AtTheRadius(price => Naive.Softmax(reference, sample.Point, 1 / price, 1)), Widen(best), _ => tolerance, sample);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void AnEntryThatIsNotFiniteSpreadsToAll(double entry)
    {
        T[] point = Narrow([1, entry, 0, 2]), results = new T[12], scratch = new T[TotalVariation<T>.ScratchLength(4)];
        var ball = new DivergenceBall<T> { Reference = Narrow([0.25, 0.25, 0.25, 0.25]), Entropy = new() { Weight = T.One }, Radius = 0.1 };
        ball.Project(point, results.AsSpan(..4), scratch, null);
        ball.MinimizeLinear(point, results.AsSpan(4..8));
        TotalVariation<T>.Prox(point, 0.1, results.AsSpan(8..), scratch);
        Assert.All(results, result => Assert.True(T.IsNaN(result)));
    }

    private static T[] Narrow(double[] values) => [.. values.Select(T.CreateTruncating)];

    private static double[] Widen(T[] values) => [.. values.Select(double.CreateTruncating)];
}
