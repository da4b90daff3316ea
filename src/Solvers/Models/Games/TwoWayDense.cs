namespace HpcSaddle.Solvers;

internal interface ITwoWayDense
{
    /// <summary>Takes scale * values + offset, listed row by row.</summary>
    void Assign(ReadOnlySpan<double> values, double scale, double offset, CancellationToken cancellation);
}

/// <summary>
/// A dense matrix stored beside its transpose, so that both products are sums of rows and skip the strategies that are not
/// played. It may store and multiply in float for a solver in double, which halves the memory that a product reads.
/// </summary>
internal sealed class TwoWayDense<T, TStored>(int rows, int columns) : LinearOperator<T>(rows, columns), ITwoWayDense
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged, IFloatingPointIeee754<TStored>
{
    private const int Tile = 32;

    // Rows are padded to whole cache lines, so that every load is aligned and no loop has a tail.
    private readonly DenseMatrix<TStored> _byRows = new(rows, Padded(columns)), _byColumns = new(columns, Padded(rows));
    private readonly Buffer<TStored> _input = new(Math.Max(rows, columns)), _output = new(Padded(Math.Max(rows, columns)));

    [MethodImpl(Compile.Hot)]
    public void Assign(ReadOnlySpan<double> values, double scale, double offset, CancellationToken cancellation)
    {
        Span<TStored> byRows = _byRows.WritableValues, byColumns = _byColumns.WritableValues;
        int width = Columns, rowStride = _byRows.Columns, columnStride = _byColumns.Columns;
        for (int firstRow = 0; firstRow < Rows; firstRow += Tile)
        {
            cancellation.ThrowIfCancellationRequested();
            int endRow = Math.Min(firstRow + Tile, Rows);
            for (int column = 0; column < width; column++)
            {
                for (int row = firstRow; row < endRow; row++)
                {
                    byColumns[(column * columnStride) + row] = byRows[(row * rowStride) + column] = ((scale * values[(row * width) + column]) + offset).To<TStored>();
                }
            }
        }
    }

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => SumRows(_byColumns, x, y, team);

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => SumRows(_byRows, x, y, team);

    private static int Padded(int length)
    {
        int line = typeof(TStored) == typeof(float) ? 16 : 8;
        return (length + line - 1) / line * line;
    }

    [MethodImpl(Compile.Hot)]
    private void SumRows(DenseMatrix<TStored> matrix, ReadOnlySpan<T> weights, Span<T> sum, WorkerTeam? team)
    {
        Elementwise.Convert(weights, _input[..weights.Length]);
        matrix.MultiplyTransposed(_input[..weights.Length], _output[..matrix.Columns], team);
        Elementwise.Convert<TStored, T>(_output[..sum.Length], sum);
    }
}
