using CommunityToolkit.HighPerformance;
using HpcSaddle.Kernels;
using static System.FormattableString;

namespace HpcSaddle.Sparse;

/// <summary>Builds a <see cref="CsrMatrix{T}"/> from other forms, in time linear in the entries, rows and columns.</summary>
public static class CsrMatrix
{
    /// <summary>Builds a matrix from zero-based (row, column, value) triplets in any order. Duplicates are summed; zeros are kept.</summary>
    public static CsrMatrix<T> FromTriplets<T>(
        int rows, int columns, ReadOnlySpan<int> rowIndices, ReadOnlySpan<int> columnIndices, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        Guard.Fits(rows + 1L, nameof(rows), "row starts");
        Guard.Fits(columns + 1L, nameof(columns), "column starts");
        Guard.Length(rowIndices, values.Length);
        Guard.Length(columnIndices, values.Length);
        CsrPattern.ValidateIndices(rowIndices, rows, nameof(rowIndices));
        CsrPattern.ValidateIndices(columnIndices, columns, nameof(columnIndices));
        Guard.Finite(values);

        // Grouping by column and then transposing sorts every row and leaves duplicates side by side, in input order.
        int[] next = Starts(columnIndices, columns), columnStarts = [.. next], entryRows = new int[values.Length];
        var entries = new T[values.Length];
        for (int k = 0; k < values.Length; k++)
        {
            int place = next[columnIndices[k]]++;
            (entryRows[place], entries[place]) = (rowIndices[k], values[k]);
        }

        return SumDuplicates(Transpose<T>(columns, rows, columnStarts, entryRows, entries));
    }

    /// <summary>Builds a matrix from a list of zero-based triplets in any order. Duplicates are summed; zeros are kept.</summary>
    public static CsrMatrix<T> FromTriplets<T>(int rows, int columns, IEnumerable<(int Row, int Column, T Value)> entries)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentNullException.ThrowIfNull(entries);
        List<int> rowIndices = [], columnIndices = [];
        List<T> values = [];
        foreach ((int row, int column, T value) in entries)
        {
            if ((uint)row >= (uint)rows || (uint)column >= (uint)columns)
            {
                Guard.Throw(nameof(entries), Invariant($"holds row {row}, column {column}, outside a {rows} x {columns} matrix counted from 0"));
            }

            CheckFinite(value, row, column, nameof(entries));
            rowIndices.Add(row);
            columnIndices.Add(column);
            values.Add(value);
        }

        return FromTriplets<T>(
            rows, columns, CollectionsMarshal.AsSpan(rowIndices), CollectionsMarshal.AsSpan(columnIndices), CollectionsMarshal.AsSpan(values));
    }

    /// <summary>Builds a matrix from the nonzero entries of a dense one; a <c>T[,]</c> converts to the span.</summary>
    public static CsrMatrix<T> FromDense<T>(ReadOnlySpan2D<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] starts = new int[Guard.Fits(values.Height + 1L, nameof(values), "row starts")];
        List<int> indices = [];
        List<T> entries = [];
        for (int row = 0; row < values.Height; row++)
        {
            for (int column = 0; column < values.Width; column++)
            {
                T value = values[row, column];
                CheckFinite(value, row, column, nameof(values));
                if (value != T.Zero)
                {
                    indices.Add(column);
                    entries.Add(value);
                }
            }

            starts[row + 1] = indices.Count;
        }

        return new(starts, [.. indices], [.. entries], values.Height, values.Width);
    }

    /// <summary>Builds a matrix from the nonzero entries of a two-dimensional array.</summary>
    public static CsrMatrix<T> FromDense<T>(T[,] values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        return FromDense(new ReadOnlySpan2D<T>(values));
    }

    internal static CsrMatrix<T> Transpose<T>(int rows, int columns, ReadOnlySpan<int> starts, ReadOnlySpan<int> indices, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Fits(columns + 1L, nameof(columns), "row starts in the transpose");
        int[] next = Starts(indices, columns), newStarts = [.. next], newIndices = new int[values.Length];
        var newValues = new T[values.Length];
        for (int row = 0; row < rows; row++)
        {
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                int place = next[indices[k]]++;
                (newIndices[place], newValues[place]) = (row, values[k]);
            }
        }

        return new(newStarts, newIndices, newValues, columns, rows);
    }

    private static void CheckFinite<T>(T value, int row, int column, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!T.IsFinite(value))
        {
            Guard.Throw(name, Invariant($"holds {value} in row {row}, column {column}, but must be finite"));
        }
    }

    /// <summary>Where each key's run would start if the keys were sorted.</summary>
    private static int[] Starts(ReadOnlySpan<int> keys, int count)
    {
        int[] starts = new int[count + 1];
        foreach (int key in keys)
        {
            starts[key + 1]++;
        }

        for (int key = 0; key < count; key++)
        {
            starts[key + 1] += starts[key];
        }

        return starts;
    }

    private static CsrMatrix<T> SumDuplicates<T>(CsrMatrix<T> sorted)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<int> oldStarts = sorted.RowStarts, oldIndices = sorted.ColumnIndices;
        int[] starts = new int[oldStarts.Length], indices = new int[oldIndices.Length];
        Span<T> values = sorted.WritableValues;
        int count = 0;
        for (int row = 0; row < sorted.Rows; row++)
        {
            for (int k = oldStarts[row]; k < oldStarts[row + 1]; k++)
            {
                if (count == starts[row] || indices[count - 1] != oldIndices[k])
                {
                    (indices[count], values[count]) = (oldIndices[k], values[k]);
                    count++;
                }
                else if (!T.IsFinite(values[count - 1] += values[k]))
                {
                    Guard.Throw(nameof(values), Invariant($"overflow when the duplicates in row {row}, column {oldIndices[k]} are summed"));
                }
            }

            starts[row + 1] = count;
        }

        return count == values.Length ? sorted : new(starts, indices[..count], values[..count].ToArray(), sorted.Rows, sorted.Columns);
    }
}
