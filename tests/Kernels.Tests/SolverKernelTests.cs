namespace HpcSaddle.Kernels.Tests;

public class SolverKernelTests
{
    /// <summary>Small whole numbers, so that every result is exact.</summary>
    private static readonly Numbers s_exact = Numbers.Whole(-9, 9);

    [SeededProperty]
    public void TheLowRankUpdateMatchesTheNaiveOne(Inputs any)
    {
        int height = OuterProduct.TileRows * any.Whole("tiles down", 0, 3), width = OuterProduct.TileColumns * any.Whole("tiles across", 0, 3);
        Axis depth = any.Axis("depth", 0, 5);
        double[] columns = any.Vector("columns", s_exact, depth, height), rows = any.Vector("rows", s_exact, depth, width);
        double[] matrix = any.Vector("matrix", s_exact, height, width);
        double[] expected =
            [.. matrix.Select((entry, e) => entry - Enumerable.Range(0, depth.Length).Sum(k => columns[(k * height) + (e / width)] * rows[(k * width) + (e % width)]))];
        OuterProduct.Subtract(columns, rows, depth.Length, matrix, height, width, null);
        Assert.Equal(expected, matrix);
        Allocation.AssertNone(() => OuterProduct.Subtract(columns, rows, depth.Length, matrix, height, width, null));
    }

    [SeededProperty]
    public void TheMetricNormMatchesTheNaiveOne(Inputs any)
    {
        Axis length = any.Axis("length", 0, 299);
        double[] x = any.Vector("x", s_exact, length), steps = any.Vector("steps", Numbers.OneOf(0.0625, 0.125, 0.25, 0.5, 1, 2, 4, 8, 16), length);
        Assert.Equal(x.Zip(steps, (entry, step) => entry * entry / step).Sum(), MetricNorm.Squared<double>(x, steps, null));
    }

    [SeededProperty]
    public void ScaledLengthsMatchTheNaiveOnes(Inputs any)
    {
        Axis length = any.Axis("length", 0, 99);
        double[] from = any.Vector("from", s_exact, length), to = any.Vector("to", s_exact, length);
        double[] units = any.Vector("units", Numbers.OneOf(0.125, 1, 3, 16), length), distances = new double[to.Length];
        float[] narrowFrom = [.. from.Select(entry => (float)entry)], narrowTo = [.. to.Select(entry => (float)entry)];
        double[] expected = [.. units.Select((unit, i) => Math.Abs(to[i] - from[i]) / unit)];
        Scaled.Distances<double>(from, to, units, distances, null);
        Assert.Equal(expected, distances);
        Array.Clear(distances);
        Scaled.Distances<float>(narrowFrom, narrowTo, units, distances, null);
        Assert.Equal(expected, distances);
        Assert.Equal(units.Select((unit, i) => Math.Abs(to[i]) / unit).DefaultIfEmpty(0).Max(), Scaled.MaxNorm<float>(narrowTo, units));
    }

    [SeededProperty]
    public void BoundedScalesMatchTheNaiveOnes(Inputs any)
    {
        Axis length = any.Axis("length", 0, 99);
        double[] scales = any.Vector("scales", Numbers.OneOf(0.25, 1, 3), length);
        double[] sums = any.Vector("sums", Numbers.OneOf(0, 1e-14, 2, 9), length);
        double[] expected = [.. scales.Zip(sums, (scale, sum) => sum < 1 ? scale : Math.Sqrt(scale / sum))];
        Scaled.Bound<double>(scales, sums, 1e-10, null);
        Assert.All(scales, (scale, i) => Assert.Equal(expected[i], scale, 1e-14));
    }

    [SeededProperty]
    public void PricingMatchesTheNaiveOne(Inputs any)
    {
        Axis length = any.Axis("length", 0, 99);
        double[] z = any.Vector("z", Numbers.Whole(-1, 1), length), gradient = any.Vector("gradient", s_exact, length);
        double[] lower = any.Vector("lower", Numbers.OneOf(double.NegativeInfinity, -1), length), firmness = new double[z.Length];
        double[] upper = any.Vector("upper", Numbers.OneOf(0, 1, double.PositiveInfinity), length);
        Pricing.OfVariables<double>(z, gradient, lower, upper, firmness, null);
        Assert.Equal(gradient.Select((push, i) => z[i] == lower[i] ? push : z[i] == upper[i] ? -push : 0), firmness);
        Pricing.OfRows<double>(z, gradient, lower, upper, firmness, null);
        Assert.Equal(gradient.Select((activity, i) => z[i] != 0 ? 0 : Math.Min(activity - lower[i], upper[i] - activity)), firmness);
    }
}
