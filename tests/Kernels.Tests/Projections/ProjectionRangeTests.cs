namespace HpcSaddle.Kernels.Tests;

/// <summary>The projections at the ends of the range of doubles, and on points that are not finite.</summary>
public sealed class ProjectionRangeTests
{
    [Theory]
    [InlineData("Simplex", 40_000, 40_000)]
    [InlineData("Simplices", 160, 5)]
    [InlineData("L1Balls", 160, 5)]
    [InlineData("L2Balls", 160, 5)]
    [InlineData("L2Ball", 160, 160)]
    public void ScalingThePointAndTheRadiusScalesTheResult(string name, int length, int block)
    {
        double[] point = new Inputs(1).Vector("point", Numbers.Between(-2.0 / block, 2.0 / block), length);
        Func<double[], double, double[]> naive = name[..2] switch { "Si" => Naive.Simplex, "L1" => Naive.L1Ball, _ => Naive.L2Ball };
        foreach (int power in (int[])[-900, -530, 530, 1015, 1023])
        {
            foreach ((double shrink, double radius) in ((double, double)[])[(1, 0), (1, 0.05), (1, 1.9), (Math.ScaleB(1, -9), 1.9)])
            {
                double[] unit = [.. point.Select(x => shrink * x)];
                double[] expected = radius == 0 ? new double[length] : [.. unit.Chunk(block).SelectMany(x => naive(x, radius))];
                double[] actual = Project(name, [.. unit.Select(x => Math.ScaleB(x, power))], block, Math.ScaleB(radius, power));
                Naive.AssertClose(expected, [.. actual.Select(x => Math.ScaleB(x, -power))], _ => 2e-15 * radius, (power, shrink, radius));
            }
        }
    }

    [Theory]
    [InlineData("Simplex")]
    [InlineData("Simplices")]
    [InlineData("L1Balls")]
    [InlineData("L2Balls")]
    [InlineData("L2Ball")]
    public void ASetOfRadiusZeroHoldsTheOrigin(string name) => Assert.Equal(new double[64], Project(name, new double[64], 2, 0));

    [Fact]
    public void AHugeRadiusOverflowsNeitherTheThresholdNorTheSums()
    {
        double[] far = Project("Simplex", [0.8e308 - double.MaxValue, -double.MaxValue], 2, 1.7e308);
        Naive.AssertClose([1.25e308, 0.45e308], far, _ => 1e293, "far below");
        double[] blocks = Project("Simplices", [1e308, .. new double[63]], 4, 1.6e308);
        Naive.AssertClose([1.15e308, 0.15e308, 0.15e308, 0.15e308, .. Enumerable.Repeat(0.4e308, 60)], blocks, _ => 1e293, "blocks");
    }

    [Fact]
    public void ABallShrinksAPointByMoreThanADoubleCanHold()
    {
        double[] result = Project("L2Ball", [3e300, 4e300], 2, 5e-300);
        Naive.AssertClose([3e-300, 4e-300], result, _ => 1e-314, "ball");
    }

    [Fact]
    public void AConeTakesTheLargestNumbersAndNone()
    {
        double[] point = [1.2e308, 1.6e308];
        Projection.SecondOrderCone<double>(point, point);
        Naive.AssertClose([1.4e308, 1.4e308], point, _ => 1e293, "cone");
        Projection.SecondOrderCone<double>([], []);
    }

    [Theory]
    [InlineData("L1Ball")]
    [InlineData("L2Ball")]
    [InlineData("SecondOrderCone")]
    [InlineData("CappedSimplex")]
    [InlineData("BoxWithEquality")]
    public void InfinityAnywhereMakesEveryEntryNaN(string name)
    {
        foreach (int at in (int[])[0, 7, 20])
        {
            foreach (double infinity in (double[])[double.PositiveInfinity, double.NegativeInfinity])
            {
                var sample = new Sample(at, 21, Shape.Spread, single: false);
                sample.Point[at] = infinity;
                var call = new Call<double>(sample);
                call.Result.Clear();
                Catalogue<double>.Kernels[name].Run(call);
                Assert.All(call.Output(), x => Assert.Equal(double.NaN, x));
            }
        }
    }

    [Fact]
    public void NaNInTheNormalMakesEveryEntryNaN()
    {
        double[] point = [1, 2];
        Projection.Hyperplane<double>(point, [1, double.NaN], 0, point);
        Assert.Equal([double.NaN, double.NaN], point);
    }

    private static double[] Project(string name, double[] point, int block, double radius)
    {
        double[] result = new double[point.Length], scratch = new double[point.Length];
        Action project = name switch
        {
            "Simplex" => () => Projection.Simplex<double>(point, radius, result, scratch),
            "Simplices" => () => Projection.Simplices<double>(point, block, radius, result, scratch),
            "L1Balls" => () => Projection.L1Balls<double>(point, block, radius, result, scratch),
            "L2Balls" => () => Projection.L2Balls<double>(point, block, radius, result),
            _ => () => Projection.L2Ball<double>(point, radius, result),
        };
        project();
        return result;
    }
}
