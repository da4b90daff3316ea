using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// A sparse matrix in compressed sparse row form. It is validated once and owns its arrays. The transposed product runs
/// on one thread; for many products in either direction, build a <see cref="PackedMatrix{T}"/>.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class CsrMatrix<T> : StoredMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _rowStarts, _columnIndices;
    private readonly T[] _values;

    /// <summary>Copies and validates CSR arrays.</summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">Where each row starts in the other two arrays, followed by their length.</param>
    /// <param name="columnIndices">Zero-based columns, strictly increasing within each row.</param>
    /// <param name="values">Finite values.</param>
    public CsrMatrix(int rows, int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<T> values)
        : this(rowStarts.ToArray(), columnIndices.ToArray(), values.ToArray(), rows, columns)
    {
        Guard.Length(values, columnIndices.Length);
        CsrPattern.Validate(rows, columns, _rowStarts, _columnIndices);
        Guard.Finite<T>(_values, nameof(values));
    }

    /// <summary>Takes over arrays that are known to be valid.</summary>
    internal CsrMatrix(int[] rowStarts, int[] columnIndices, T[] values, int rows, int columns)
        : base(rows, columns) => (_rowStarts, _columnIndices, _values) = (rowStarts, columnIndices, values);

    /// <inheritdoc/>
    public override int EntryCount => _values.Length;

    /// <summary>Where each row starts in <see cref="ColumnIndices"/> and <see cref="Values"/>, followed by their length.</summary>
    public ReadOnlySpan<int> RowStarts => _rowStarts;

    /// <summary>The column of each stored entry.</summary>
    public ReadOnlySpan<int> ColumnIndices => _columnIndices;

    /// <summary>The stored entries.</summary>
    public ReadOnlySpan<T> Values => _values;

    internal Span<T> WritableValues => _values;

    /// <summary>The entry in a row and a column, found by binary search; 0 where none is stored.</summary>
    public T this[int row, int column]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Rows, nameof(row));
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Columns, nameof(column));
            int found = ColumnIndices[_rowStarts[row].._rowStarts[row + 1]].BinarySearch(column);
            return found < 0 ? T.Zero : _values[_rowStarts[row] + found];
        }
    }

    /// <summary>y = alpha B x + beta y, where B is the y.Length rows from <paramref name="firstRow"/> on.</summary>
    public void MultiplyRows(int firstRow, T alpha, ReadOnlySpan<T> x, T beta, Span<T> y)
    {
        Check(x, Columns, y, y.Length);
        Block(firstRow, y.Length).Multiply(alpha, x, beta, y);
    }

    /// <summary>
    /// y = alpha B'x + beta y, where B is the x.Length rows from <paramref name="firstRow"/> on. With beta = 1 it costs
    /// only the block's entries.
    /// </summary>
    public void MultiplyRowsTransposed(int firstRow, T alpha, ReadOnlySpan<T> x, T beta, Span<T> y)
    {
        Check(x, x.Length, y, Columns);
        Block(firstRow, x.Length).MultiplyTransposed(alpha, x, beta, y);
    }

    /// <summary>A new matrix that holds A'.</summary>
    public CsrMatrix<T> Transpose() => CsrMatrix.Transpose<T>(Rows, Columns, _rowStarts, _columnIndices, _values);

    /// <summary>A matrix with its own copy of the values, in either precision. The pattern never changes, so it is shared.</summary>
    internal CsrMatrix<TOther> Copy<TOther>(CancellationToken cancellation = default)
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        CsrMatrix<TOther> copy = WithUnsetValues<TOther>();
        Pieces.Convert(Values, copy.WritableValues, cancellation);
        return copy;
    }

    /// <summary>A matrix that shares this pattern, and whose values must be written before they are read.</summary>
    internal CsrMatrix<TOther> WithUnsetValues<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther> =>
        new(_rowStarts, _columnIndices, GC.AllocateUninitializedArray<TOther>(_values.Length), Rows, Columns);

    internal override void Assign(ReadOnlySpan<T> values) => values.CopyTo(_values);

    private protected override void Product(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        Block(0, Rows).Multiply(alpha, x, beta, y, team);

    private protected override void TransposedProduct(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        Block(0, Rows).MultiplyTransposed(alpha, x, beta, y);

    private RowBlock<T> Block(int firstRow, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(firstRow);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRow, Rows - count);
        return new(_rowStarts.AsSpan(firstRow, count + 1), _columnIndices, _values);
    }
}
