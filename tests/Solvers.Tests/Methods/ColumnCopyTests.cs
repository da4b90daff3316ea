using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class ColumnCopyTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ACancelledRefreshStopsAndCanBeRepeated(bool dense)
    {
        double[,] entries = { { 1, 2, 3 }, { 4, 5, 6 } };
        StoredMatrix<double> matrix = dense ? new DenseMatrix<double>(entries) : CsrMatrix.FromDense(entries);
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => new ColumnCopy<double>(matrix, cancelled));

        var copy = new ColumnCopy<double>(matrix, default);
        matrix.UpdateValues([6, 5, 4, 3, 2, 1]);
        copy.Refresh(cancelled);
        Assert.Equal([1, 4, 2, 5, 3, 6], new RowView<double>(copy.Matrix).Values.ToArray());
        copy.Refresh(default);
        Assert.Equal([6, 3, 5, 2, 4, 1], new RowView<double>(copy.Matrix).Values.ToArray());
    }
}
