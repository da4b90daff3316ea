using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class SimplexTests
{
    [SeededProperty]
    public void TheResultSumsToTheRadius(Inputs any)
    {
        bool inFloat = any.Flag("in float");
        var sample = new Sample(any, any.Axis("length", 1, 9436), inFloat);
        AssertOnSimplex(sample, inFloat ? Project<float>(sample) : Project<double>(sample));
    }

    [SeededProperty(MaxTest = 60)]
    public void LongVectorsMatchTheSortInAnyOrder(Inputs any)
    {
        // Sorted data misleads a sample, and zeros leave whole stretches out of an L1 ball's search.
        bool inFloat = any.Flag("in float");
        var sample = new Sample(any, any.Axis("length", 1, random => 2000 + (32_000 * random.Next(2)) + random.Next(3316)), inFloat);
        sample.Point = any.Choice("layout", "as drawn", "as drawn", "sorted", "mostly 0") switch
        {
            "sorted" => [.. sample.Point.Order()],
            "mostly 0" => Naive.Each(sample, (x, i) => i % 2000 < 3 || i == sample.Length - 1 ? x : 0),
            _ => sample.Point,
        };
        Check(inFloat ? Project<float> : Project<double>);
        void Check(Func<Sample, bool, double[]> project)
        {
            Naive.AssertClose(Naive.Simplex(sample.Point, sample.Weight), project(sample, false), _ => 8 * sample.Epsilon * sample.Weight, sample);
            Naive.AssertClose(Naive.L1Ball(sample.Point, sample.Weight), project(sample, true), _ => 8 * sample.Epsilon * sample.Weight, sample);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 3)]
    [InlineData(0.6, 0)]
    [InlineData(1.6, 0)]
    [InlineData(0, 0)]
    public void ADenseResultIsExactWhetherOrNotTheSampleMisleads(double sampledFactor, double shift)
    {
        // The sample reads the start of every thousand entries, so the factor moves its bracket off the answer.
        foreach (bool inFloat in (bool[])[false, true])
        {
            var sample = new Sample(2, 64_013, Shape.Flat, inFloat) { Weight = 1 };
            sample.Point = Naive.Each(sample, (x, i) => sample.Round(shift + (i % 1000 < 128 ? sampledFactor * x : x)));
            Func<Sample, bool, double[]> project = inFloat ? Project<float> : Project<double>;
            AssertOnSimplex(sample, project(sample, false));
            Naive.AssertClose(Naive.Simplex(sample.Point, 1), project(sample, false), _ => 8 * sample.Epsilon, sample);
            Naive.AssertClose(Naive.L1Ball(sample.Point, 1), project(sample, true), _ => 8 * sample.Epsilon, sample);
        }
    }

    [SeededProperty(MaxTest = 12)]
    public void OneLargeEntryDoesNotDrownManySmallOnes(Inputs any)
    {
        bool inFloat = any.Flag("in float");
        var sample = new Sample(any, any.Axis("length", 8, _ => 50_000), Shape.Inside, inFloat) { Weight = 1 };
        sample.Point[7] = sample.Round(any.Number("large entry", Numbers.Between(0.922, 0.998)));
        double[] result = inFloat ? Project<float>(sample) : Project<double>(sample);
        AssertOnSimplex(sample, result);
        Naive.AssertClose(Naive.Simplex(sample.Point, 1), result, _ => 8 * sample.Epsilon, sample);
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e300)]
    [InlineData(1.7e308)]
    public void TheResultScalesWithTheRadius(double radius)
    {
        var sample = new Sample(1, 100, Shape.Spread, single: false) { Weight = radius };
        double[] unit = [.. sample.Point.Select(x => x / 4)];
        sample.Point = [.. unit.Select(x => x * radius)];
        Naive.AssertClose(Naive.Simplex(unit, 1), [.. Project<double>(sample).Select(x => x / radius)], _ => 1e-15, sample);
    }

    [Theory]
    [InlineData(new[] { 1e300, 1e300, -1e300 }, 1, new[] { 0.5, 0.5, 0 })]
    [InlineData(new[] { -double.MaxValue, -double.MaxValue }, 1, new[] { 0.5, 0.5 })]
    [InlineData(new[] { double.NegativeInfinity, 3, 2.5 }, 1, new[] { 0, 0.75, 0.25 })]
    [InlineData(new[] { 4.0, -2 }, 0, new[] { 0.0, 0 })]
    [InlineData(new[] { double.PositiveInfinity, 1 }, 1, new[] { double.NaN, double.NaN })]
    public void ExtremePointsHaveTheirStatedProjection(double[] point, double radius, double[] expected)
    {
        double[] result = new double[point.Length];
        Projection.Simplex<double>(point, radius, result, new double[point.Length]);
        Assert.Equal(expected, result);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4321)]
    [InlineData(9000)]
    public void NaNInALongVectorReachesEveryEntry(int at)
    {
        var sample = new Sample(1, 9001, Shape.Spread, single: true);
        sample.Point[at] = double.NaN;
        Assert.True(Project<double>(sample).Concat(Project<float>(sample, ball: true)).All(double.IsNaN));
    }

    [SeededProperty]
    public void AnyGuessEndsAtTheTrueThreshold(Inputs any, double guess)
    {
        var sample = new Sample(any, any.Axis("length", 1, _ => 90), Shape.Spread, single: false);
        var call = new Call<double>(sample);
        Projection.Simplex(call.Point, call.Weight, call.Result, call.Scratch, ref guess);
        Naive.AssertClose(Naive.Simplex(sample.Point, sample.Weight), Naive.Each(sample, (x, _) => Math.Max(0, x - guess)), _ => 1e-14, sample);
    }

    [Fact]
    public void TheThresholdOfALongVectorIsReturnedWhenFewEntriesAreKept()
    {
        var sample = new Sample(1, 9001, Shape.Spread, single: false) { Weight = 1 };
        (sample.Point[100], sample.Point[9000]) = (7, 7.5);
        var call = new Call<double>(sample);
        double threshold = double.NaN;
        Projection.Simplex(call.Point, call.Weight, call.Result, call.Scratch, ref threshold);
        Assert.Equal(6.75, threshold);
        Assert.Equal(Naive.Simplex(sample.Point, 1), call.Output());
    }

    [Fact]
    public void MostEntriesMayTieInsideTheSamplesBracket()
    {
        var sample = new Sample(1, 65_536, Shape.Spread, single: false) { Weight = 4300 };
        sample.Point = Naive.Each(sample, (_, i) => i % 16 == 0 ? 1 : 0);
        Naive.AssertClose(Naive.Simplex(sample.Point, sample.Weight), Project<double>(sample), _ => 8 * sample.Epsilon, sample);
    }

    [SeededProperty]
    public void ABandKeepsItsEntriesAndSumsThoseAbove(Inputs any)
    {
        // A wrong sum here shows nowhere else: the search that uses it gives up, and a slower one finds the answer.
        double[] point = any.Vector("point", Numbers.Multiples(0.25, -4, 4), any.Axis("length", 0, 600));
        var band = new Band<double, Signed> { Point = new Guarded<double>(0, point), Scratch = new Guarded<double>(1, point), Low = -1, High = 2 };
        Simd.Dispatch<double, Band<double, Signed>>(ref band);
        Assert.Equal(point.Where(x => x is > -1 and <= 2), band.Scratch[..band.Length].ToArray());
        Assert.Equal(point.Where(x => x > 2).Sum(x => x - 0.5), band.Above.HeightsAbove(0.5));
    }

    [SeededProperty(MaxTest = 300)]
    public void BlocksWithinRoundingOfTheBallKeepTheirZeros(Inputs any)
    {
        double[] block = any.Vector("block", Numbers.Between(-3, 3).Or(0, oneIn: 4), any.Axis("length", 2, 32));
        Inputs.Assume(Naive.Largest(block) > 0);
        double radius = Math.BitDecrement(block.Sum(Math.Abs));
        double[] point = [.. Enumerable.Repeat(block, 16).SelectMany(entries => entries)], result = new double[point.Length];
        Projection.L1Balls<double>(point, block.Length, radius, result, new double[point.Length]);
        Naive.AssertClose(point, result, i => point[i] == 0 ? 0 : 1e-15 * radius, "blocks");
    }

    [Fact]
    public void TheCheapestPointOfACappedSimplexFillsTheCheapestEntriesFirst()
    {
        double[] result = new double[3];
        new BoxSlice<double> { Normal = 1.0, Upper = 1.0, Level = 1.25 }.MinimizeLinear([2, 3, 1], result);
        Assert.Equal([0.25, 0, 1], result);
    }

    [SeededProperty]
    public void TheCappedSimplexKeepsItsSumAtAnyMagnitude(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 1, 256), single: false);
        var call = new Call<double>(sample);
        Projection.CappedSimplex(call.Point, call.Weight, call.Cap, call.Result);
        AssertOnSimplex(sample, call.Output());
        Assert.True(call.Output().Max() <= sample.Cap);
    }

    [Fact]
    public void ACappedSimplexOfOnePointIsThatPoint()
    {
        double[] result = new double[10];
        Projection.CappedSimplex<double>([.. Enumerable.Range(-3, 10).Select(k => (double)k)], 1, 0.1, result);
        Assert.All(result, x => Assert.Equal(0.1, x, 1e-15));
    }

    private static double[] Project<T>(Sample sample, bool ball = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var call = new Call<T>(sample, inPlace: true);
        if (ball)
        {
            Projection.L1Ball(call.Point, call.Weight, call.Result, call.Scratch);
        }
        else
        {
            Projection.Simplex(call.Point, call.Weight, call.Result, call.Scratch);
        }

        return call.Output();
    }

    private static void AssertOnSimplex(Sample sample, double[] x)
    {
        Assert.True(x.Min() >= 0);
        Assert.Equal(sample.Weight, Naive.Sum(x), 16 * sample.Epsilon * sample.Weight);
    }
}
