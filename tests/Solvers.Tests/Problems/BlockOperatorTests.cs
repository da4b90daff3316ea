using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Problems;

public sealed class BlockOperatorTests
{
    [SeededProperty(MaxTest = 30)]
    public void ANestOfOperatorsIsTheMatrixWrittenOut(Inputs any)
    {
        // [A, -2 D; 3 I, 3 B], with sides m and n. Whole numbers keep every sum exact.
        Axis rows = any.Axis("m", 0, 9), columns = any.Axis("n", 0, 9);
        int m = rows.Length, n = columns.Length;
        Numbers whole = Numbers.Whole(-9, 9);
        double[] a = any.Vector("A", whole, rows, columns), b = any.Vector("B", whole, columns, rows), d = any.Vector("D", whole, rows);
        double[] x = [.. any.Vector("x", whole, rows), .. any.Vector("more x", whole, columns)], y = [.. x.Select(_ => double.NaN)];
        LinearOperator<double> nest = LinearOperator.Stack(
            LinearOperator.SideBySide(new DenseMatrix<double>(m, n, a), LinearOperator.Scale(LinearOperator.Diagonal<double>(d), -2)),
            LinearOperator.Scale(LinearOperator.SideBySide<double>(new IdentityOperator<double>(n), new DenseMatrix<double>(n, m, b)), 3));
        double Entry(int i, int j) => i < m
            ? j < n ? a[(i * n) + j] : j - n == i ? -2 * d[i] : 0
            : j >= n ? 3 * b[((i - m) * m) + j - n] : j == i - m ? 3 : 0;

        Allocation.AssertNone(() => nest.Multiply(x, y));
        Assert.Equal(x.Select((_, i) => x.Select((v, j) => Entry(i, j) * v).Sum()), y);
        Allocation.AssertNone(() => nest.MultiplyTransposed(x, y));
        Assert.Equal(x.Select((_, j) => x.Select((v, i) => Entry(i, j) * v).Sum()), y);
        Assert.Equal(4, ((BlockOperator<double>)nest).Parts.Length);
    }

    [Fact]
    public void PartsThatDoNotFitAreRefused()
    {
        LinearOperator<double> one = LinearOperator.Diagonal<double>([1]), two = LinearOperator.Diagonal<double>([1, 2]);
        Assert.Contains("2 columns at index 1", Assert.Throws<ArgumentException>("operators", () => LinearOperator.Stack(one, two)).Message);
        Assert.Throws<ArgumentException>("operators", () => LinearOperator.SideBySide(one, two));
        Assert.Throws<ArgumentException>("operators", () => LinearOperator.Stack<double>());
        Assert.Throws<ArgumentOutOfRangeException>("factor", () => LinearOperator.Scale(one, double.NaN));
        Assert.Throws<ArgumentException>("entries", () => LinearOperator.Diagonal<double>([double.NaN]));
    }
}
