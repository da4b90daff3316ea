namespace HpcSaddle.Formats;

/// <summary>
/// Matrix entries as they are read. Storage grows with them, never with a size that the file declares, and in blocks that are
/// never copied: touching fresh memory costs a reader as much as parsing does.
/// </summary>
internal sealed class Triplets(TextInput input)
{
    private const int SmallestBlock = 256, LargestBlock = 1 << 16;

    private readonly List<Entry[]> _blocks = [];
    private Entry[] _last = [];
    private int _usedOfLast;

    public int Count { get; private set; }

    public void Add(int row, int column, double value)
    {
        Limits.CheckEntries(input, Count);
        if (_usedOfLast == _last.Length)
        {
            _blocks.Add(_last = new Entry[Math.Clamp(Count, SmallestBlock, LargestBlock)]);
            _usedOfLast = 0;
        }

        _last[_usedOfLast++] = new(row, column, value);
        Count++;
    }

    /// <summary>Builds the matrix, summing duplicates. The caller has checked that every index is in range and every value finite.</summary>
    public CsrMatrix<double> ToMatrix(int rows, int columns, int firstColumn = 0)
    {
        // While entries are placed, starts[row + 1] moves from the row's start to its end, which is the next row's start.
        int[] starts = new int[rows + 2], indices = new int[Count];
        double[] values = new double[Count];
        for (int block = 0; block < _blocks.Count; block++)
        {
            foreach (Entry entry in Block(block))
            {
                starts[entry.Row + 2]++;
            }
        }

        for (int row = 2; row < starts.Length; row++)
        {
            starts[row] += starts[row - 1];
        }

        for (int block = 0; block < _blocks.Count; block++)
        {
            foreach (Entry entry in Block(block))
            {
                int place = starts[entry.Row + 1]++;
                (indices[place], values[place]) = (entry.Column - firstColumn, entry.Value);
            }
        }

        // Files are nearly always ordered by row or by column, and then nothing is left to do.
        ReadOnlySpan<int> rowStarts = starts.AsSpan(..^1);
        return IsSorted(rowStarts, indices) ? new([.. rowStarts], indices, values, rows, columns) : SortAndSum(columns, rowStarts, indices, values);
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

    private ReadOnlySpan<Entry> Block(int block) => block + 1 < _blocks.Count ? _blocks[block] : _last.AsSpan(0, _usedOfLast);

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

    private readonly record struct Entry(int Row, int Column, double Value);
}
