using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>The transpose of a CSR or dense matrix, which can follow a change of its values without allocating.</summary>
internal sealed class TransposedCopy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StoredMatrix<T> _source;
    private readonly int[] _next;

    public TransposedCopy(StoredMatrix<T> source)
    {
        (_source, _next) = (source, new int[source.Columns]);
        Matrix = source is CsrMatrix<T> sparse ? sparse.Transpose() : new DenseMatrix<T>(source.Columns, source.Rows);
        if (source is DenseMatrix<T>)
        {
            Refresh();
        }
    }

    public StoredMatrix<T> Matrix { get; }

    [MethodImpl(Compile.Hot)]
    public void Refresh()
    {
        RowView<T> source = new(_source), target = new(Matrix);
        for (int column = 0; column < _next.Length; column++)
        {
            _next[column] = target.Start(column);
        }

        for (int row = 0; row < _source.Rows; row++)
        {
            ReadOnlySpan<T> entries = source.Entries(row);
            for (int k = 0; k < entries.Length; k++)
            {
                target.Values[_next[source.Column(row, k)]++] = entries[k];
            }
        }
    }
}
