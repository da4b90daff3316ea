namespace HpcSaddle.Formats;

/// <summary>
/// Matrix entries as they are read. Storage grows with them, never with a size that the file declares. An entry is one word:
/// its row, and flags for the common columns (the last, or the next) and values (1 or -1). Any other is kept in a list.
/// </summary>
internal sealed class Triplets(TextInput input)
{
    // Limits.Dimension is below 2^28.
    private const int RowShift = 4, NextColumn = 1, ListedColumn = 2, Negative = 4, ListedValue = 8;

    private readonly BlockList<uint> _words = new();
    private readonly BlockList<int> _columns = new();
    private readonly BlockList<double> _values = new();
    private int _lastColumn;

    public int Count => _words.Count;

    [MethodImpl(Compile.Hot)]
    public void Add(int row, int column, double value)
    {
        Limits.CheckEntries(input, Count);
        int flags = column - _lastColumn;
        _lastColumn = column;
        if ((uint)flags > NextColumn)
        {
            flags = ListedColumn;
            _columns.Add(column);
        }

        if (Math.Abs(value) != 1)
        {
            flags |= ListedValue;
            _values.Add(value);
        }

        _words.Add(((uint)row << RowShift) | (uint)flags | (double.IsNegative(value) ? Negative : 0u));
    }

    /// <summary>Builds the matrix, summing duplicates. The caller has checked that every index is in range and every value finite.</summary>
    [MethodImpl(Compile.Hot)]
    public CsrMatrix<double> ToMatrix(int rows, int columns, int firstColumn = 0)
    {
        int[] starts = Arrays.Filled(rows + 1, 0), indices = GC.AllocateUninitializedArray<int>(Count);
        double[] values = GC.AllocateUninitializedArray<double>(Count);
        for (int k = 0; k < indices.Length; k++)
        {
            starts[(_words[k] >> RowShift) + 1]++;
        }

        // While entries are placed, starts[row + 1] moves from the row's start to its end, which is the next row's start.
        for (int row = 0, start = 0; row < rows; row++)
        {
            (starts[row + 1], start) = (start, start + starts[row + 1]);
        }

        for (int k = 0, column = 0, listedColumns = 0, listedValues = 0; k < indices.Length; k++)
        {
            uint word = _words[k];
            column = (word & ListedColumn) != 0 ? _columns[listedColumns++] : column + (int)(word & NextColumn);
            int place = starts[(word >> RowShift) + 1]++;
            indices[place] = column - firstColumn;
            values[place] = (word & ListedValue) != 0 ? _values[listedValues++] : 1 - ((int)(word & Negative) >> 1);
        }

        // Files are nearly always ordered by row or by column, and then nothing is left to do.
        return IsSorted(starts, indices) ? new(starts, indices, values, rows, columns) : SortAndSum(columns, starts, indices, values);
    }

    private static bool IsSorted(ReadOnlySpan<int> starts, int[] indices)
    {
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            if (FirstDisorder(indices.AsSpan(starts[row]..starts[row + 1])) >= 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The place of the first index that is not above the one before it, or -1.</summary>
    [MethodImpl(Compile.Hot)]
    public static int FirstDisorder(ReadOnlySpan<int> indices)
    {
        for (int k = 1; k < indices.Length; k++)
        {
            if (indices[k] <= indices[k - 1])
            {
                return k;
            }
        }

        return -1;
    }

    private CsrMatrix<double> SortAndSum(int columns, ReadOnlySpan<int> starts, int[] indices, double[] values)
    {
        int[] rows = new int[Count];
        for (int row = 0; row + 1 < starts.Length; row++)
        {
            rows.AsSpan(starts[row]..starts[row + 1]).Fill(row);
        }

        try
        {
            return CsrMatrix.FromTriplets<double>(starts.Length - 1, columns, rows, indices, values);
        }
        catch (ArgumentException overflow) when (overflow.ParamName == nameof(values))
        {
            throw input.Error("entries that share a row and a column overflow when they are summed");
        }
    }
}
