using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class SortedSubmatrixTests
{
    [SeededProperty]
    public void AnySelectionMultipliesLikeTheNaiveSubmatrix(Inputs any) => CheckSelections(Triplets.Draw(any), any);

    [Theory]
    [InlineData(2500, 6000)]
    [InlineData(6000, 7)]
    public void SelectionsHoldAcrossWindowsAndBatches(int rows, int columns) => CheckSelections(Triplets.Draw(new(1), rows, columns), new(1));

    private static void CheckSelections(Triplets sample, Inputs any)
    {
        var matrix = new SortedSubmatrix<double>(sample.ToCsr<double>());
        foreach (double share in (double[])[1, 0.1, 0.8, 0])
        {
            bool[] rows = [.. any.Vector($"rows kept at {share}", Numbers.Flags(share), sample.RowAxis).Select(flag => flag == 1)];
            bool[] columns = [.. any.Vector($"columns kept at {share}", Numbers.Flags(share), sample.ColumnAxis).Select(flag => flag == 1)];
            Allocation.AssertNone(() => matrix.Select(rows, columns, default));
            int[] rowOrder = [.. matrix.RowOrder], columnOrder = [.. matrix.ColumnOrder];
            Assert.Equal(Enumerable.Range(0, sample.Rows).Where(i => rows[i]), rowOrder.Order());
            Assert.Equal(Enumerable.Range(0, sample.Columns).Where(j => columns[j]), columnOrder.Order());

            double[] x = [.. Triplets.Vector(any, "x", sample.ColumnAxis).Select((value, j) => columns[j] ? value : 0)];
            double[] y = [.. Triplets.Vector(any, "y", sample.RowAxis).Select((value, i) => rows[i] ? value : 0)];
            Guarded<double> forward = new(0, new double[matrix.Rows]), backward = new(1, new double[matrix.Columns]);
            matrix.Multiply(new Guarded<double>(2, Pick(x, columnOrder)), forward);
            matrix.MultiplyTransposed(new Guarded<double>(3, Pick(y, rowOrder)), backward);
            Assert.Equal(Pick(sample.Times(1, x, 0, y), rowOrder), forward.ToArray());
            Assert.Equal(Pick(sample.Transposed().Times(1, y, 0, x), columnOrder), backward.ToArray());

            CsrMatrix<double> whole = sample.ToCsr<double>();
            matrix.MultiplyInto(Pick(x, columnOrder), new StoringSizes<double> { Y = forward }, null);
            Assert.Equal(rowOrder.Select(i => columnOrder.Sum(j => Math.Abs(whole[i, j]) * x[j])), forward.ToArray());
        }
    }

    [SeededProperty]
    public void AStepInsideTheProductEqualsTheStepAfterIt(Inputs any)
    {
        Triplets sample = Triplets.Draw(any);
        var matrix = new SortedSubmatrix<double>(sample.ToCsr<double>());
        matrix.Select(default, default, default);
        int m = matrix.Rows;
        double[] start = Triplets.Vector(any, "start", sample.RowAxis), anchors = Triplets.Vector(any, "anchor", sample.RowAxis);
        Guarded<double> x = new(0, Triplets.Vector(any, "x", sample.ColumnAxis)), product = new(1, new double[m]);
        Guarded<double> apart = new(2, start), fused = new(3, start), anchor = new(4, anchors);
        Guarded<double> steps = new(5, [.. anchors.Select(value => 3 + value)]);
        Guarded<double> lower = new(6, [.. Enumerable.Repeat(-1.0, m)]), upper = new(7, steps.ToArray());
        matrix.Multiply(x, product);
        FusedStep.Dual<double>(product, steps, lower, upper, anchor, 0.75, apart);
        var update = new HalpernUpdate<double> { Point = fused, Anchor = anchor, Weight = 0.75, Relaxation = 2 };
        matrix.MultiplyInto(x, new DualStep<double> { Update = update, Steps = steps, Lower = new(lower, repeats: true), Upper = new(upper) }, null);
        Assert.Equal(apart.ToArray(), fused.ToArray());
    }

    [SeededProperty]
    public void ADualStepMayRestAwayFromZero(Inputs any)
    {
        Triplets sample = Triplets.Draw(any);
        var matrix = new SortedSubmatrix<double>(sample.ToCsr<double>());
        matrix.Select(default, default, default);
        double[] x = Triplets.Vector(any, "x", sample.ColumnAxis), start = Triplets.Vector(any, "start", sample.RowAxis);
        double[] idle = Triplets.Vector(any, "idle", sample.RowAxis), ones = [.. start.Select(_ => 1.0)], zeros = new double[start.Length];
        double[] point = [.. start], product = new double[start.Length];
        matrix.Multiply(x, product);
        var update = new HalpernUpdate<double> { Point = point, Anchor = zeros, Weight = 1, Relaxation = 1 };
        var step = new DualStep<double> { Update = update, Steps = ones, Lower = new(zeros), Upper = new(ones), Idle = new Guarded<double>(0, idle) };
        matrix.MultiplyInto(x, step, null);
        Assert.All(point, (y, i) => Assert.Equal(Math.Clamp(idle[i], start[i] + product[i] - 1, start[i] + product[i]), y, 1e-9));
    }

    private static double[] Pick(double[] values, int[] order) => [.. order.Select(i => values[i])];
}
