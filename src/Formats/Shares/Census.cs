namespace HpcSaddle.Formats;

/// <summary>The first pass over a shared file. It keeps nothing, and counts the entries in each row and column.</summary>
internal sealed class Census : Sieve
{
    private readonly BlockList<int> _inRow = new(), _inColumn = new();

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    public override bool Keeps(int row, int column)
    {
        Count(_inRow, row);
        Count(_inColumn, column);
        Entries++;
        return false;
    }

    public override (Range Rows, Range Columns) Part(int rows, int columns)
    {
        (Rows, Columns) = (rows, columns);
        return (..0, ..0);
    }

    /// <summary>One of so many runs of rows or columns, with about the same work in each: a unit for a line and one for an entry.</summary>
    public Share Cut(bool byColumns, int rank, int count)
    {
        BlockList<int> entries = byColumns ? _inColumn : _inRow;
        int lines = byColumns ? Columns : Rows, start = 0, end = 0;
        long before = 0;
        for (int line = 0; line < lines; line++)
        {
            // A line goes to the process in whose part its middle falls.
            long work = 1 + (line < entries.Count ? entries[line] : 0);
            long owner = ((2 * before) + work) * count / (2 * (Entries + lines));
            start += owner < rank ? 1 : 0;
            end += owner <= rank ? 1 : 0;
            before += work;
        }

        return new(this, byColumns, start, end);
    }

    [MethodImpl(Compile.Inline)]
    private static void Count(BlockList<int> counts, int line)
    {
        while (counts.Count <= line)
        {
            counts.Add(0);
        }

        counts[line]++;
    }
}
