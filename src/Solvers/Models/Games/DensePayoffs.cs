using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>The normalised payoffs of a dense game, or those among some of its strategies, as a method multiplies by them.</summary>
internal abstract class DensePayoffs<T>(GameData<T> data) : LinearOperator<T>(data.Rows, data.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _rowOrder = new int[data.Rows], _columnOrder = new int[data.Columns];

    public GameData<T> Data { get; } = data;

    /// <summary>The game's row for each row here.</summary>
    public ReadOnlySpan<int> RowOrder => _rowOrder.AsSpan(0, Rows);

    /// <summary>The game's column for each column here.</summary>
    public ReadOnlySpan<int> ColumnOrder => _columnOrder.AsSpan(0, Columns);

    /// <summary>Takes the present payoffs of the kept strategies; empty keeps all. If cancelled, it must be called again.</summary>
    public void Select(ReadOnlySpan<bool> rows, ReadOnlySpan<bool> columns, CancellationToken cancellation)
    {
        (Rows, Columns) = (List(rows, _rowOrder), List(columns, _columnOrder));
        Fill(((DenseMatrix<double>)Data.Exact).Values, cancellation);
    }

    protected abstract void Fill(ReadOnlySpan<double> exact, CancellationToken cancellation);

    private static int List(ReadOnlySpan<bool> kept, Span<int> order)
    {
        int count = 0;
        for (int i = 0; i < order.Length; i++)
        {
            order[count] = i;
            count += kept.IsEmpty || kept[i] ? 1 : 0;
        }

        return count;
    }
}

/// <summary>It may store and multiply in float for a solver in double, which halves the memory that a product reads.</summary>
internal sealed class DensePayoffs<T, TStored>(GameData<T> data) : DensePayoffs<T>(data)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TStored : unmanaged, IFloatingPointIeee754<TStored>
{
    private readonly Buffer<TStored> _values = new(Guard.Fits((long)data.Rows * Padded(data.Columns), "payoffs"), zeroed: false);
    private readonly Buffer<TStored> _byColumn = new(Padded(data.Columns)), _byRow = new(data.Rows);

    private ReadOnlySpan2D<TStored> Matrix =>
        ReadOnlySpan2D<TStored>.DangerousCreate(in MemoryMarshal.GetReference(_values.Span), Rows, Padded(Columns), pitch: 0);

    [MethodImpl(Compile.Hot)]
    protected override void Fill(ReadOnlySpan<double> exact, CancellationToken cancellation)
    {
        ReadOnlySpan<int> rows = RowOrder, columns = ColumnOrder;
        (int stride, double scale, double middle) = (Padded(Columns), Data.Scale, Data.Middle);
        _byColumn.Span.Clear();
        for (int i = 0; i < rows.Length && !cancellation.IsCancellationRequested; i++)
        {
            ReadOnlySpan<double> source = exact.Slice(rows[i] * Data.Columns, Data.Columns);
            Span<TStored> row = _values.Slice(i * stride, stride);
            for (int j = 0; j < columns.Length; j++)
            {
                row[j] = (scale * (source[columns[j]] - middle)).To<TStored>();
            }

            row[columns.Length..].Clear();
        }
    }

    [MethodImpl(Compile.Hot)]
    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        Elementwise.Convert(x, _byColumn[..Columns]);
        DenseProduct.Multiply(TStored.One, Matrix, _byColumn[..Padded(Columns)], TStored.Zero, _byRow[..Rows], team);
        Elementwise.Convert<TStored, T>(_byRow[..Rows], y);
    }

    [MethodImpl(Compile.Hot)]
    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        Elementwise.Convert(x, _byRow[..Rows]);
        DenseProduct.MultiplyTransposed(TStored.One, Matrix, _byRow[..Rows], TStored.Zero, _byColumn[..Padded(Columns)], team);
        Elementwise.Convert<TStored, T>(_byColumn[..Columns], y);
        _byColumn[Columns..Padded(Columns)].Clear();
    }

    /// <summary>Rows fill whole cache lines, so that every load is aligned and no loop has a tail.</summary>
    private static int Padded(int length) => typeof(TStored) == typeof(float) ? (length + 15) & ~15 : (length + 7) & ~7;
}
