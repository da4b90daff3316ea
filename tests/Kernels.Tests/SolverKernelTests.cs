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
}
