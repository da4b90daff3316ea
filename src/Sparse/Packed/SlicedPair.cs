using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The rows or columns to pack, and where a vector holds the entry of each. The places are read after the lines have got their
/// slots, so they may be those. The default keeps every line, in the matrix's own order.
/// </summary>
internal readonly ref struct Selection(ReadOnlySpan<bool> kept, ReadOnlySpan<int> places)
{
    private readonly ReadOnlySpan<int> _places = places;

    /// <summary>Empty for all.</summary>
    public ReadOnlySpan<bool> Kept { get; } = kept;

    [MethodImpl(Compile.Inline)]
    public int PlaceOf(int line) => _places.IsEmpty ? line : _places[line];
}

/// <summary>A and A' as <see cref="SlicedRows{T}"/>, with room to pack any submatrix of A without allocating.</summary>
internal sealed class SlicedPair<T>(CsrMatrix<T> shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public SlicedRows<T> Rows { get; } = new(shape.Rows, shape.Columns, shape.EntryCount);

    public SlicedRows<T> Columns { get; } = new(shape.Columns, shape.Rows, shape.EntryCount);

    /// <summary>The number of entries last packed.</summary>
    public int EntryCount { get; private set; }

    /// <summary>Packs a matrix. If cancelled, it must be called again before any product.</summary>
    /// <param name="pattern">The matrix that the pair was made for.</param>
    /// <param name="values">Its values.</param>
    /// <param name="ofRows">The rows to pack, and their numbers.</param>
    /// <param name="ofColumns">The same for the columns.</param>
    /// <param name="cancellation">Stops the work.</param>
    [MethodImpl(Compile.Hot)]
    public void Pack(CsrMatrix<T> pattern, ReadOnlySpan<T> values, Selection ofRows, Selection ofColumns, CancellationToken cancellation)
    {
        Count(pattern, ofRows.Kept, ofColumns.Kept, cancellation);
        if (cancellation.IsCancellationRequested)
        {
            return;
        }

        SlicedRows<T> rows = Rows, columns = Columns;
        bool singles = AreSingles(values);
        rows.Arrange(singles);
        columns.Arrange(singles);
        ReadOnlySpan<int> starts = pattern.RowStarts, indices = pattern.ColumnIndices, rowSlots = rows.SlotOfRow, columnSlots = columns.SlotOfRow;
        for (int row = 0; row < rowSlots.Length && !cancellation.IsCancellationRequested; row++)
        {
            int rowSlot = rowSlots[row], rowPlace = ofRows.PlaceOf(row);
            for (int k = starts[row], end = rowSlot < 0 ? k : starts[row + 1]; k < end; k++)
            {
                int column = indices[k], columnSlot = columnSlots[column];
                if (columnSlot >= 0)
                {
                    rows.Append(row, rowSlot, ofColumns.PlaceOf(column), values[k]);
                    columns.Append(column, columnSlot, rowPlace, values[k]);
                }
            }
        }
    }

    [MethodImpl(Compile.Hot)]
    private static bool AreSingles(ReadOnlySpan<T> values)
    {
        int k = 0;
        while (k < values.Length && typeof(T) != typeof(float) && T.CreateTruncating(float.CreateTruncating(values[k])) == values[k])
        {
            k++;
        }

        return k == values.Length;
    }

    [MethodImpl(Compile.Hot)]
    private void Count(CsrMatrix<T> pattern, ReadOnlySpan<bool> keptRows, ReadOnlySpan<bool> keptColumns, CancellationToken cancellation)
    {
        ReadOnlySpan<int> starts = pattern.RowStarts, indices = pattern.ColumnIndices;
        Span<int> rowLengths = Rows.Lengths, columnLengths = Columns.Lengths;
        columnLengths.Clear();
        EntryCount = 0;
        for (int row = 0; row < rowLengths.Length && !cancellation.IsCancellationRequested; row++)
        {
            int length = -1;
            if (keptRows.IsEmpty || keptRows[row])
            {
                length = 0;
                foreach (int column in indices[starts[row]..starts[row + 1]])
                {
                    columnLengths[column]++;
                    length += keptColumns.IsEmpty || keptColumns[column] ? 1 : 0;
                }

                EntryCount += length;
            }

            rowLengths[row] = length;
        }

        for (int column = 0; column < keptColumns.Length; column++)
        {
            columnLengths[column] = keptColumns[column] ? columnLengths[column] : -1;
        }
    }
}
