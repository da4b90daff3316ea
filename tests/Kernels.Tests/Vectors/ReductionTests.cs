using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class ReductionTests
{
    [SeededProperty(MaxTest = 200)]
    public void ReductionsMatchTheirReferences(Inputs any)
    {
        Axis length = any.Axis("length", 0, 255);
        if (any.Flag("in float"))
        {
            Check<float>(new(any, length, single: true));
        }
        else
        {
            Check<double>(new(any, length, single: false));
        }
    }

    [Fact]
    public void EveryLengthUpTo256MatchesTheReferences()
    {
        for (int length = 0; length <= 256; length++)
        {
            Check<double>(new(length, length, Shape.Spread, single: false));
            Check<float>(new(length, length, Shape.Spread, single: true));
        }
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(8)]
    public void ATeamChangesNoBit(int threads)
    {
        var sample = new Sample(threads, 70_001, Shape.Spread, single: false);
        using var team = new WorkerTeam(threads, threads);
        Check<double>(sample);
        Assert.Equal(All(new Call<double>(sample)), All(new Call<double>(sample, gap: 3, team: team)));
        double[] x = sample.Point;
        Allocation.AssertNone(() => _ = Reduction.Dot<double>(x, x, team) + Reduction.Sum<double>(x, team) + Reduction.L1Norm<double>(x, team)
            + Reduction.Norm<double>(x, team) + Reduction.Distance<double>(x, x, team) + Reduction.MaxNorm<double>(x, team));
    }

    [Fact]
    public void NaNAnywhereGivesNaN()
    {
        for (int at = 0; at < 100; at++)
        {
            var sample = new Sample(at, 100, Shape.Spread, single: true);
            sample.Point[at] = double.NaN;
            Assert.All([.. All(new Call<double>(sample)), .. All(new Call<float>(sample))], value => Assert.True(double.IsNaN(value)));
        }
    }

    [Fact]
    public void NormsSurviveTheEndsOfTheRange()
    {
        Assert.Equal(double.PositiveInfinity, Reduction.Norm<double>([1, double.NegativeInfinity]));
        Assert.Equal(5 * double.Epsilon, Reduction.Norm<double>([3 * double.Epsilon, 4 * double.Epsilon]));
        Assert.Equal(Math.Sqrt(2), Reduction.Distance<double>([1e308, 1e308], [0, 0]) / 1e308, 1e-15);
        Assert.Equal(Math.Sqrt(2), Reduction.Distance<float>([3e38f, 3e38f], [0, 0]) / 3e38, 1e-6);
    }

    private static double[] All<T>(Call<T> c)
        where T : unmanaged, IFloatingPointIeee754<T> =>
    [
        Reduction.Dot(c.Point, c.Other, c.Team), Reduction.Sum(c.Point, c.Team), Reduction.L1Norm(c.Point, c.Team), Reduction.Norm(c.Point, c.Team),
        Reduction.Distance(c.Point, c.Other, c.Team), Reduction.MaxNorm(c.Point, c.Team), Reduction.Range(c.Point, c.Team).Min, Reduction.Range(c.Point, c.Team).Max,
    ];

    private static void Check<T>(Sample sample)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x = sample.Point, y = sample.Other;
        double size = Naive.Sum(x.Select(Math.Abs));
        double[] expected =
        [
            Naive.Dot(x, y), Naive.Sum(x), size, Naive.Norm(x), Naive.Norm(Naive.Minus(x, y)), Naive.Largest(x),
            x.Append(double.PositiveInfinity).Min(), x.Append(double.NegativeInfinity).Max(),
        ];
        Naive.AssertClose(expected, All(new Call<T>(sample)), k => 16 * sample.Epsilon * (k < 3 ? size : k < 5 ? expected[k] : 0), sample);
    }
}
