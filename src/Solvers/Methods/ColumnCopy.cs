namespace HpcSaddle.Solvers;

/// <summary>The columns of a CSR or dense matrix, as the rows of a copy that can follow its values without allocating.</summary>
internal sealed class ColumnCopy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly StoredMatrix<T> _source;
    private readonly int[] _next;

    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public ColumnCopy(StoredMatrix<T> source, CancellationToken cancellation)
    {
        (_source, _next) = (source, new int[source.Columns]);
        int[] indices = source is CsrMatrix<T> ? new int[source.EntryCount] : [];
        Matrix = source is CsrMatrix<T> sparse
            ? new CsrMatrix<T>(ColumnStarts(sparse, cancellation), indices, new T[indices.Length], source.Columns, source.Rows)
            : new DenseMatrix<T>(source.Columns, source.Rows);
        Scatter(indices, cancellation);
        cancellation.ThrowIfCancellationRequested();
    }

    public StoredMatrix<T> Matrix { get; }

    /// <summary>Takes in the source's present values. It gives up once the token is cancelled.</summary>
    public void Refresh(CancellationToken cancellation) => Scatter(default, cancellation);

    [MethodImpl(Compile.Hot)]
    private static int[] ColumnStarts(CsrMatrix<T> source, CancellationToken cancellation)
    {
        int[] starts = new int[source.Columns + 1];
        foreach (int column in source.ColumnIndices)
        {
            cancellation.ThrowIfCancellationRequested();
            starts[column + 1]++;
        }

        for (int column = 0; column < source.Columns; column++)
        {
            starts[column + 1] += starts[column];
        }

        return starts;
    }

    [MethodImpl(Compile.Hot)]
    private void Scatter(Span<int> indices, CancellationToken cancellation)
    {
        RowView<T> source = new(_source), target = new(Matrix);
        for (int column = 0; column < _next.Length; column++)
        {
            _next[column] = target.Start(column);
        }

        for (int row = 0; row < _source.Rows; row++)
        {
            // Each entry may touch a fresh page, so one long row can outlast the time that a cancellation allows.
            ReadOnlySpan<T> entries = source.Entries(row);
            for (int k = 0; k < entries.Length; k++)
            {
                if (cancellation.IsCancellationRequested)
                {
                    return;
                }

                int place = _next[source.Column(row, k)]++;
                target.Values[place] = entries[k];
                if (!indices.IsEmpty)
                {
                    indices[place] = row;
                }
            }
        }
    }
}
