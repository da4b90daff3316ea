namespace HpcSaddle.Solvers;

/// <summary>A bilinear coupling with a diagonal matrix, as the sum of scalar terms that it is.</summary>
internal sealed class DiagonalCoupling<T>(LinearOperator<T> matrix)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _diagonal = new(matrix.Rows), _zeros = new(matrix.Rows);

    public ScalarQuadraticCoupling<T> Terms => field ??= new(_zeros, _zeros, _zeros);

    /// <summary>Whether a stored matrix is square, with nothing but 0 off its diagonal.</summary>
    public static bool Fits(LinearOperator<T>? matrix)
    {
        bool fits = matrix is CsrMatrix<T> or DenseMatrix<T> && matrix.Rows == matrix.Columns;
        for (int i = 0; fits && i < matrix!.Rows; i++)
        {
            ReadOnlySpan<T> row = Row(matrix, i, out T diagonal);
            fits = row.Count(T.Zero) == row.Length - (diagonal == T.Zero ? 0 : 1);
        }

        return fits;
    }

    /// <summary>Reads the matrix's present values.</summary>
    public void Prepare()
    {
        if (!Fits(matrix))
        {
            throw new InvalidOperationException("sp-admm needs the coupling's matrix to stay diagonal, but an update put a value off its diagonal.");
        }

        for (int i = 0; i < matrix.Rows; i++)
        {
            Row(matrix, i, out _diagonal[i]);
        }

        Terms.UpdateQuadratic(_zeros, _diagonal, _zeros);
    }

    private static ReadOnlySpan<T> Row(LinearOperator<T> matrix, int i, out T diagonal)
    {
        if (matrix is CsrMatrix<T> sparse)
        {
            diagonal = sparse[i, i];
            return sparse.Values[sparse.RowStarts[i]..sparse.RowStarts[i + 1]];
        }

        ReadOnlySpan<T> row = ((DenseMatrix<T>)matrix).Values.Slice(i * matrix.Columns, matrix.Columns);
        diagonal = row[i];
        return row;
    }
}
