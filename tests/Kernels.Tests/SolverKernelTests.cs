namespace HpcSaddle.Kernels.Tests;

public class SolverKernelTests
{
    /// <summary>Small whole numbers, so that every result is exact.</summary>
    private static readonly Numbers s_exact = Numbers.Whole(-9, 9);

    [SeededProperty]
    public void TheRankOneUpdateMatchesTheNaiveOne(Inputs any)
    {
        Axis rows = any.Axis("rows", 0, 8), columns = any.Axis("columns", 0, 69);
        double[] column = any.Vector("column", s_exact, rows), row = any.Vector("row", s_exact, columns);
        double[] matrix = any.Vector("matrix", s_exact, rows, columns);
        double[] expected = [.. matrix.Select((entry, k) => entry - (column[k / row.Length] * row[k % row.Length]))];
        OuterProduct.Subtract<double>(column, row, matrix);
        Assert.Equal(expected, matrix);
        Allocation.AssertNone(() => OuterProduct.Subtract<double>(column, row, matrix));
    }

    [SeededProperty]
    public void TheMetricNormMatchesTheNaiveOne(Inputs any)
    {
        Axis length = any.Axis("length", 0, 299);
        double[] x = any.Vector("x", s_exact, length), steps = any.Vector("steps", Numbers.OneOf(0.0625, 0.125, 0.25, 0.5, 1, 2, 4, 8, 16), length);
        Assert.Equal(x.Zip(steps, (entry, step) => entry * entry / step).Sum(), MetricNorm.Squared<double>(x, steps, null));
    }
}
