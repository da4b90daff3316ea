using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Walks the entries whose row and column both have a slot, a batch at a time. Which columns are kept is as good as random,
/// so every entry is copied and only the count depends on it: a branch there would mispredict.
/// </summary>
internal ref struct KeptEntries<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public required ReadOnlySpan<int> Starts, Indices, RowSlots, ColumnSlots;
    public required ReadOnlySpan<T> Values;
    private int _row, _next;

    public readonly bool IsDone => _next == Indices.Length;

    /// <summary>Fills the start of three spans of equal length with the next entries, and returns their number, which may be 0.</summary>
    [MethodImpl(Compile.Hot)]
    public int Take(scoped Span<int> rows, scoped Span<int> columns, scoped Span<T> values)
    {
        ReadOnlySpan<int> indices = Indices, columnSlots = ColumnSlots;
        ReadOnlySpan<T> source = Values;
        int row = _row, k = _next, count = 0;
        for (int stop = k + Math.Min(rows.Length, indices.Length - k); k < stop; row++)
        {
            int end = Starts[row + 1];
            if (RowSlots[row] < 0)
            {
                k = end;
                continue;
            }

            for (int last = Math.Min(end, stop); k < last; k++)
            {
                int column = indices.At(k);
                rows.At(count) = row;
                columns.At(count) = column;
                values.At(count) = source.At(k);
                count += ~columnSlots.At(column) >>> 31;
            }

            if (k < end)
            {
                break;
            }
        }

        _row = row;
        _next = k;
        return count;
    }
}
