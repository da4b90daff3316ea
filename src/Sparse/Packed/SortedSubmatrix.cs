using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Chosen rows and columns of a matrix, packed and renumbered in slot order. A solver that keeps its vectors in that order
/// gets whole registers of the product, and can run its step on them.
/// </summary>
internal sealed class SortedSubmatrix<T>(CsrMatrix<T> source) : LinearOperator<T>(0, 0)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SlicedPair<T> _pair = new(source);

    /// <summary>The source's row for each row here.</summary>
    public ReadOnlySpan<int> RowOrder => _pair.Rows.RowOfSlot;

    /// <summary>The source's column for each column here.</summary>
    public ReadOnlySpan<int> ColumnOrder => _pair.Columns.RowOfSlot;

    public int EntryCount => _pair.EntryCount;

    /// <summary>Packs the source's present values. If cancelled, no vector fits the matrix until the next call.</summary>
    public void Select(ReadOnlySpan<bool> rows, ReadOnlySpan<bool> columns, CancellationToken cancellation)
    {
        _pair.Pack(source, source.Values, rows, columns, renumber: true, cancellation);
        (Rows, Columns) = cancellation.IsCancellationRequested ? (-1, -1) : (_pair.Rows.Count, _pair.Columns.Count);
    }

    public void MultiplyInto<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        Guard.Length(x, Columns);
        _pair.Rows.Multiply(x, sink, team);
    }

    public void MultiplyTransposedInto<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        Guard.Length(x, Rows);
        _pair.Columns.Multiply(x, sink, team);
    }

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => MultiplyInto(x, new Storing { Y = y }, team);

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) =>
        MultiplyTransposedInto(x, new Storing { Y = y }, team);

    private ref struct Storing : IProductSink<T>
    {
        public Span<T> Y;

        public readonly void Validate(int length) => Guard.Length<T>(Y, length);

        [MethodImpl(Compile.Inline)]
        public readonly void Take<V>(nuint i, V product)
            where V : struct, ILanes<V, T> => V.Store(product, Y, i);
    }
}
