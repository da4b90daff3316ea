using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class SortedSubmatrixTests
{
    [SeededProperty]
    public void AnySelectionMultipliesLikeTheNaiveSubmatrix(int seed)
    {
        Sample sample = Sample.Draw(seed);
        var matrix = new SortedSubmatrix<double>(sample.ToCsr<double>());
        var random = new Random(seed);
        foreach (double share in (double[])[1, 0.1, 0.8, 0])
        {
            bool[] rows = [.. Enumerable.Range(0, sample.Rows).Select(_ => random.NextDouble() < share)];
            bool[] columns = [.. Enumerable.Range(0, sample.Columns).Select(_ => random.NextDouble() < share)];
            Allocation.AssertNone(() => matrix.Select(rows, columns, default));
            int[] rowOrder = [.. matrix.RowOrder], columnOrder = [.. matrix.ColumnOrder];
            Assert.Equal(Enumerable.Range(0, sample.Rows).Where(i => rows[i]), rowOrder.Order());
            Assert.Equal(Enumerable.Range(0, sample.Columns).Where(j => columns[j]), columnOrder.Order());

            double[] x = [.. Sample.Vector(sample.Columns, seed).Select((value, j) => columns[j] ? value : 0)];
            double[] y = [.. Sample.Vector(sample.Rows, seed).Select((value, i) => rows[i] ? value : 0)];
            double[] forward = new double[matrix.Rows], backward = new double[matrix.Columns];
            matrix.Multiply(Pick(x, columnOrder), forward);
            matrix.MultiplyTransposed(Pick(y, rowOrder), backward);
            Assert.Equal(Pick(sample.Times(1, x, 0, y), rowOrder), forward);
            Assert.Equal(Pick(sample.Transposed().Times(1, y, 0, x), columnOrder), backward);
        }
    }

    [SeededProperty]
    public void AStepInsideTheProductEqualsTheStepAfterIt(int seed)
    {
        var matrix = new SortedSubmatrix<double>(Sample.Draw(seed).ToCsr<double>());
        matrix.Select(default, default, default);
        int m = matrix.Rows;
        double[] x = Sample.Vector(matrix.Columns, seed), product = new double[m], apart = Sample.Vector(m, 1), fused = [.. apart], anchor = Sample.Vector(m, 2);
        double[] steps = [.. anchor.Select(value => 3 + value)], lower = [.. Enumerable.Repeat(-1.0, m)], upper = [.. steps];
        matrix.Multiply(x, product);
        FusedStep.Dual<double>(product, steps, lower, upper, anchor, 0.75, apart);
        var update = new HalpernUpdate<double> { Point = fused, Anchor = anchor, Weight = 0.75, Relaxation = 2 };
        matrix.MultiplyInto(x, new DualStep<double> { Update = update, Steps = steps, Lower = new(lower, repeats: true), Upper = new(upper) }, null);
        Assert.Equal(apart, fused);
    }

    private static double[] Pick(double[] values, int[] order) => [.. order.Select(i => values[i])];
}
