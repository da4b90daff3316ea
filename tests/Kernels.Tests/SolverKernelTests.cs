namespace HpcSaddle.Kernels.Tests;

public class SolverKernelTests
{
    [SeededProperty]
    public void TheRankOneUpdateMatchesTheNaiveOne(int seed)
    {
        var random = new Random(seed);
        double[] column = Draw(random, random.Next(9)), row = Draw(random, random.Next(70)), matrix = Draw(random, column.Length * row.Length);
        double[] expected = [.. matrix.Select((entry, k) => entry - (column[k / row.Length] * row[k % row.Length]))];
        OuterProduct.Subtract<double>(column, row, matrix);
        Assert.Equal(expected, matrix);
        Allocation.AssertNone(() => OuterProduct.Subtract<double>(column, row, matrix));
    }

    [SeededProperty]
    public void TheMetricNormMatchesTheNaiveOne(int seed)
    {
        var random = new Random(seed);
        double[] x = Draw(random, random.Next(300)), steps = [.. x.Select(_ => Math.ScaleB(1, random.Next(-4, 5)))];
        Assert.Equal(x.Zip(steps, (entry, step) => entry * entry / step).Sum(), MetricNorm.Squared<double>(x, steps, null));
    }

    /// <summary>Small whole numbers, so that every result is exact.</summary>
    private static double[] Draw(Random random, int length) => [.. Enumerable.Range(0, length).Select(_ => (double)random.Next(-9, 10))];
}
