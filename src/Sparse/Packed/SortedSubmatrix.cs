using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Chosen rows and columns of a matrix, packed and renumbered in slot order. A solver that keeps its vectors in that order
/// gets whole registers of the product, and can run its step on them. If the source is one process's share, the products are
/// those of the whole matrix, and collective.
/// </summary>
internal sealed class SortedSubmatrix<T> : LinearOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CsrMatrix<T> _source;
    private readonly SlicedPair<T> _pair;
    private readonly SharedSide<T>? _sharedRows, _sharedColumns;

    public SortedSubmatrix(CsrMatrix<T> source, MatrixSpread spread = default)
        : base(0, 0)
    {
        _source = source;
        _pair = new(source);
        _sharedRows = spread.Columns.IsSplit ? new(_pair.Rows, source.Rows, spread.Columns) : null;
        _sharedColumns = spread.Rows.IsSplit ? new(_pair.Columns, source.Columns, spread.Rows) : null;
    }

    /// <summary>The source's row for each row here.</summary>
    public ReadOnlySpan<int> RowOrder => _sharedRows is null ? _pair.Rows.RowOfSlot : _sharedRows.Order;

    /// <summary>The source's column for each column here.</summary>
    public ReadOnlySpan<int> ColumnOrder => _sharedColumns is null ? _pair.Columns.RowOfSlot : _sharedColumns.Order;

    public int EntryCount => _pair.EntryCount;

    /// <summary>Packs the source's present values. If cancelled, no vector fits the matrix until the next call.</summary>
    public void Select(ReadOnlySpan<bool> rows, ReadOnlySpan<bool> columns, CancellationToken cancellation)
    {
        _sharedRows?.Select(rows);
        _sharedColumns?.Select(columns);
        _pair.Pack(
            _source,
            _source.Values,
            new(rows, _sharedRows is null ? _pair.Rows.SlotOfRow : _sharedRows.Places),
            new(columns, _sharedColumns is null ? _pair.Columns.SlotOfRow : _sharedColumns.Places),
            cancellation);
        (Rows, Columns) = cancellation.IsCancellationRequested ? (-1, -1) : (_pair.Rows.Count, _pair.Columns.Count);
    }

    public void MultiplyInto<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        Guard.Length(x, Columns);
        Multiply(_pair.Rows, _sharedRows, x, sink, team);
    }

    public void MultiplyTransposedInto<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        Guard.Length(x, Rows);
        Multiply(_pair.Columns, _sharedColumns, x, sink, team);
    }

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => MultiplyInto(x, new Storing<T> { Y = y }, team);

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) =>
        MultiplyTransposedInto(x, new Storing<T> { Y = y }, team);

    [MethodImpl(Compile.Inline)]
    private static void Multiply<TSink>(SlicedRows<T> lines, SharedSide<T>? shared, ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        if (shared is null)
        {
            lines.Multiply(x, sink, team);
        }
        else
        {
            FusedStep.Feed(shared.Multiply<TSink>(x, team), sink, team);
        }
    }
}
