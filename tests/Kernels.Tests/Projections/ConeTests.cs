using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class DoubleConeTests : ConeTests<double>;

public sealed class FloatConeTests : ConeTests<float>;

/// <summary>The cones and the nuclear norm against their optimality conditions and planted answers, at any scale.</summary>
public abstract class ConeTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private delegate void Map(ReadOnlySpan<T> point, Span<T> destination);

    private static double Epsilon => Precision.Epsilon<T>();

    private static int Decades => typeof(T) == typeof(float) ? 30 : 300;

    [SeededProperty(MaxTest = 300)]
    public void TheExponentialConeAndItsPolarSplitAPointOrthogonally(Inputs any)
    {
        Axis cones = any.Axis("cones", 1, 100), three = any.Axis("entries", 3, 3);
        double spread = any.Choice("decades apart", 0, 1, 3, 10, Decades), scale = Scale(any, Decades - (int)spread);
        double[] powers = any.Vector("powers", Numbers.Between(-1, 1), cones, three);
        double[] digits = any.Vector("digits", Numbers.Between(-1, 1).Or(0, oneIn: 12), cones, three);
        double[] point = Rounded(digits.Zip(powers, (digit, power) => digit * scale * Math.Pow(10, spread * power)));
        double[] inCone = Run(Exponential, point), inPolar = Run(Polar, point);
        for (int start = 0; start < point.Length; start += 3)
        {
            double size = Math.Max(Naive.Largest(point[start..(start + 3)]), Math.Pow(10, -Decades));
            double[] Block(double[] x) => [.. x[start..(start + 3)].Select(entry => entry / size)];
            double[] v = Block(point), p = Block(inCone), d = Block(inPolar);
            Assert.InRange(OutsideExponential(p[0], p[1], p[2]), 0, 8 * Epsilon);
            Assert.InRange(OutsideExponential(d[1] - d[0], d[0], -d[2]), 0, 8 * Epsilon);
            Assert.InRange(Math.Abs(Naive.Dot(p, d)), 0, 8 * Epsilon);
            Naive.AssertClose(Naive.Minus(v, d), p, _ => 8 * Epsilon, start);
        }
    }

    [SeededProperty(MaxTest = 300)]
    public void APointAlongANormalOfTheExponentialConeReturnsToItsFoot(Inputs any)
    {
        double r = any.Number("ratio", Numbers.Between(-1, 1)) * any.Choice("reach", 2, 10, 60);
        double[] Sized(string name, double[] x)
        {
            double size = Math.Pow(10, -any.Whole(name, 0, 18)) / Naive.Norm(x);
            return [.. x.Select(entry => entry * size)];
        }

        double[] foot = Sized("foot", [r, 1, Math.Exp(r)]), inward = Sized("normal", [-1, r - 1, Math.Exp(-r)]);
        double[] point = Rounded(Naive.Minus(foot, inward));
        Naive.AssertClose(foot, Run(Exponential, point), _ => 8 * Epsilon * Naive.Norm(point), r);
    }

    [SeededProperty(MaxTest = 40)]
    public void TheSemidefiniteConeKeepsThePositivePlantedEigenvalues(Inputs any)
    {
        Axis order = any.Axis("order", 1, 60);
        int n = order.Length;
        double[] values = Spectrum(any, order), mirror = any.Vector("mirror", Numbers.Between(-1, 1).Generic, order);
        double[] result = Run((x, y) => Projection.SemidefiniteCone(x, n, y, new T[2 * n * n]), Rounded(Planted(mirror, values, mirror)));
        double[] expected = Planted(mirror, [.. values.Select(value => Math.Max(0, value))], mirror);
        Naive.AssertClose(expected, result, _ => 16 * Epsilon * Naive.Norm(values), n);
        Assert.Equal(result, result.Select((_, k) => result[(k % n * n) + (k / n)]));
    }

    [SeededProperty(MaxTest = 60)]
    public void TheNuclearNormShrinksPlantedSingularValuesHoweverSmall(Inputs any)
    {
        Axis rows = any.Axis("rows", 1, 50), columns = any.Axis("columns", 1, 50);
        double[] values = Spectrum(any, rows.Length < columns.Length ? rows : columns);
        double[] left = any.Vector("left", Numbers.Between(-1, 1).Generic, rows);
        double[] right = any.Vector("right", Numbers.Between(-1, 1).Generic, columns);
        double weight = Rounded([Naive.Largest(values) * Math.Pow(Epsilon, any.Number("weight", Numbers.Between(0, 1)))])[0];
        double[] point = Rounded(Planted(left, values, right));
        double[] result = Run((x, y) => Proximal.NuclearNorm(x, rows.Length, weight.To<T>(), y, new T[3 * x.Length]), point);
        double[] expected = Planted(left, [.. values.Select(value => value - Math.Clamp(value, -weight, weight))], right);
        Naive.AssertClose(expected, result, _ => 16 * Epsilon * Naive.Largest(values), weight);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(32)]
    public void TheRotatedConeKeepsASmallSideBesideALargeOne(int count)
    {
        double[] Repeated(params double[] block) => Rounded(Enumerable.Repeat(block, count).SelectMany(x => x));
        static void Rotated(ReadOnlySpan<T> x, Span<T> y) => Projection.RotatedSecondOrderCones(x, 3, y);
        double[] inside = Repeated(1e9, 1e-9, 1), edge = Repeated(1e9, 5e-10, 1);
        Assert.Equal(inside, Run(Rotated, inside));
        Naive.AssertClose(edge, Run(Rotated, Repeated(1e9, 0, 1)), i => 8 * Epsilon * edge[i], count);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity)]
    public void ZeroStaysAndInfinityMakesItsBlockNaN(double entry)
    {
        (int Block, Map Map)[] kernels =
        [
            (3, Exponential),
            (3, Polar),
            (3, (x, y) => Projection.SecondOrderCones(x, 3, y)),
            (3, (x, y) => Projection.RotatedSecondOrderCones(x, 3, y)),
            (4, (x, y) => Projection.SemidefiniteCone(x, 2, y, new T[2 * x.Length])),
            (204, (x, y) => Proximal.NuclearNorm(x, 4, T.One, y, new T[3 * x.Length])),
        ];
        foreach ((int block, Map map) in kernels)
        {
            foreach (int at in (int[])[0, 1, 2, 201, 202, 203])
            {
                double[] point = new double[204];
                point[at] = entry;
                Assert.Equal(point.Select((_, i) => entry != 0 && i / block == at / block ? double.NaN : 0), Run(map, point));
            }
        }
    }

    [Fact]
    public void AShapeThatDoesNotFitIsNamed()
    {
        T[] x = new T[8], scratch = new T[24];
        Assert.Throws<ArgumentException>("point", () => Projection.ExponentialCone<T>(x, x));
        Assert.Throws<ArgumentException>("blockLength", () => Projection.SecondOrderCones<T>(x, 3, x));
        Assert.Throws<ArgumentOutOfRangeException>("blockLength", () => Projection.RotatedSecondOrderCones<T>(x, 1, x));
        Assert.Throws<ArgumentException>("order", () => Projection.SemidefiniteCone<T>(x, 3, x, scratch));
        Assert.Throws<ArgumentOutOfRangeException>("order", () => Projection.SemidefiniteCone<T>(x, 65536, x, scratch));
        Assert.Throws<ArgumentException>("scratch", () => Projection.SemidefiniteCone<T>(x, 2, x, new T[15]));
        Assert.Throws<ArgumentException>("rows", () => Proximal.NuclearNorm<T>(x, 3, T.One, x, scratch));
        Assert.Throws<ArgumentException>("scratch", () => Proximal.NuclearNorm<T>(x, 2, T.One, x, new T[23]));
    }

    private static void Exponential(ReadOnlySpan<T> x, Span<T> y) => Projection.ExponentialCone(x, y);

    private static void Polar(ReadOnlySpan<T> x, Span<T> y) => Projection.PolarExponentialCone(x, y);

    /// <summary>At least the distance to the cone: the shortest of the moves to its face, along z, and along x.</summary>
    private static double OutsideExponential(double x, double y, double z)
    {
        double toFace = Math.Max(Math.Max(x, -z), Math.Abs(y));
        double alongZ = y > 0 ? (y * Math.Exp(x / y)) - z : toFace, alongX = y > 0 && z > 0 ? x - (y * (Math.Log(z) - Math.Log(y))) : toFace;
        return Math.Max(0, Math.Min(toFace, Math.Min(alongZ, alongX)));
    }

    private static double Scale(Inputs any, int decades) => Math.Pow(10, any.Whole("decade", -decades, decades));

    /// <summary>Values of either sign: spread evenly, tied, or graded down to rounding.</summary>
    private static double[] Spectrum(Inputs any, Axis axis)
    {
        double scale = Scale(any, Decades - 10), grade = any.Choice("grade", 1, Epsilon);
        double[] digits = any.Vector("values", any.Flag("ties") ? Numbers.Whole(-1, 1) : Numbers.Between(-1, 1), axis);
        return [.. digits.Select((digit, k) => scale * digit * Math.Pow(grade, (double)k / axis.Length))];
    }

    /// <summary>L diag(values) R', for the reflections L and R in two vectors.</summary>
    private static double[] Planted(double[] left, double[] values, double[] right)
    {
        static double[][] Reflection(double[] w, double square) =>
            [.. w.Select((a, i) => w.Select((b, k) => (i == k ? 1 : 0) - (2 * a * b / square)).ToArray())];
        double[][] l = Reflection(left, Naive.Dot(left, left)), r = Reflection(right, Naive.Dot(right, right));
        return [.. from row in l from column in r select Naive.Sum(values.Select((value, k) => row[k] * value * column[k]))];
    }

    private static double[] Rounded(IEnumerable<double> values) => [.. values.Select(value => value.To<T>().ToDouble())];

    private static double[] Run(Map map, double[] point)
    {
        T[] x = [.. point.Select(T.CreateTruncating)];
        map(x, x);
        return [.. x.Select(double.CreateTruncating)];
    }
}
