using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The rows or columns to pack, and where a vector holds the entry of each. The places are read after the lines have got their
/// slots, so they may be those. The default keeps every line, in the matrix's own order.
/// </summary>
internal readonly ref struct Selection(ReadOnlySpan<bool> kept, ReadOnlySpan<int> places)
{
    /// <summary>Empty for all.</summary>
    public ReadOnlySpan<bool> Kept { get; } = kept;

    /// <summary>Empty for the matrix's own order.</summary>
    public ReadOnlySpan<int> Places { get; } = places;
}

/// <summary>A and A' as <see cref="SlicedRows{T}"/>, with room to pack any submatrix of A without allocating.</summary>
internal sealed class SlicedPair<T>(CsrMatrix<T> shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Entries copied at a time: few enough for the stack and the first cache.
    private const int Batch = 512;

    public SlicedRows<T> Rows { get; } = new(shape.Rows, shape.Columns, shape.EntryCount, VisitingOrder(shape));

    public SlicedRows<T> Columns { get; } = new(shape.Columns, shape.Rows, shape.EntryCount, []);

    /// <summary>The number of entries last packed.</summary>
    public int EntryCount { get; private set; }

    /// <summary>Packs a matrix. If cancelled, it must be called again before any product.</summary>
    /// <param name="pattern">The matrix that the pair was made for.</param>
    /// <param name="values">Its values.</param>
    /// <param name="ofRows">The rows to pack, and their numbers.</param>
    /// <param name="ofColumns">The same for the columns.</param>
    /// <param name="cancellation">Stops the work.</param>
    [MethodImpl(Compile.Hot)]
    [SkipLocalsInit]
    public void Pack(CsrMatrix<T> pattern, ReadOnlySpan<T> values, Selection ofRows, Selection ofColumns, CancellationToken cancellation)
    {
        Count(pattern, ofRows.Kept, ofColumns.Kept, cancellation);
        if (cancellation.IsCancellationRequested)
        {
            return;
        }

        ValueKind kind = ValueKinds.Of(values);
        Rows.Arrange(kind);
        Columns.Arrange(kind);
        var kept = new KeptEntries<T>
        {
            Starts = pattern.RowStarts,
            Indices = pattern.ColumnIndices,
            Values = values[..pattern.EntryCount],
            RowSlots = Rows.SlotOfRow,
            ColumnSlots = Columns.SlotOfRow,
        };
        Span<int> rows = stackalloc int[Batch], columns = stackalloc int[Batch];
        Span<T> entries = stackalloc T[Batch];
        while (!kept.IsDone && !cancellation.IsCancellationRequested)
        {
            int count = kept.Take(rows, columns, entries);
            Rows.Append(rows[..count], columns, entries, ofColumns.Places);
            Columns.Append(columns[..count], rows, entries, ofRows.Places);
        }
    }

    /// <summary>
    /// The order in which the rows get their slots, or empty for their own. In a wide matrix x is the vector that misses the
    /// cache, so rows that start in neighbouring columns are brought together. A counting sort does it.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static int[] VisitingOrder(CsrMatrix<T> shape)
    {
        if (shape.Rows == 0 || shape.Columns / 2 < shape.Rows)
        {
            return [];
        }

        // No more buckets than rows, however wide the matrix is.
        int shift = BitOperations.Log2((uint)(shape.Columns / shape.Rows)) + 1;
        int[] next = new int[shape.Rows + 1], order = new int[shape.Rows];
        for (int row = 0; row < order.Length; row++)
        {
            next[(FirstColumn(shape, row) >> shift) + 1]++;
        }

        for (int bucket = 0; bucket < order.Length; bucket++)
        {
            next[bucket + 1] += next[bucket];
        }

        for (int row = 0; row < order.Length; row++)
        {
            order[next[FirstColumn(shape, row) >> shift]++] = row;
        }

        return order;
    }

    [MethodImpl(Compile.Inline)]
    private static int FirstColumn(CsrMatrix<T> shape, int row) =>
        shape.RowStarts[row] < shape.RowStarts[row + 1] ? shape.ColumnIndices[shape.RowStarts[row]] : 0;

    [MethodImpl(Compile.Hot)]
    private void Count(CsrMatrix<T> pattern, ReadOnlySpan<bool> keptRows, ReadOnlySpan<bool> keptColumns, CancellationToken cancellation)
    {
        ReadOnlySpan<int> starts = pattern.RowStarts, indices = pattern.ColumnIndices;
        Span<int> rowLengths = Rows.Lengths, columnLengths = Columns.Lengths;
        columnLengths.Clear();

        // A column that is left out stays at -1, so its sign says whether an entry counts.
        for (int column = 0; column < keptColumns.Length; column++)
        {
            columnLengths[column] = (keptColumns[column] ? 1 : 0) - 1;
        }

        int entries = 0;
        for (int row = 0; row < rowLengths.Length && !cancellation.IsCancellationRequested; row++)
        {
            int length = -1;
            if (keptRows.IsEmpty || keptRows[row])
            {
                length = 0;
                for (int k = starts[row], end = starts[row + 1]; k < end; k++)
                {
                    ref int columnLength = ref columnLengths.At(indices.At(k));
                    int isKept = ~columnLength >>> 31;
                    columnLength += isKept;
                    length += isKept;
                }

                entries += length;
            }

            rowLengths[row] = length;
        }

        EntryCount = entries;
    }
}
