namespace HpcSaddle.Formats;

/// <summary>One process's run of the rows or of the columns in a file, with the sizes of the whole.</summary>
internal sealed class Share : Sieve
{
    private readonly int _start, _end;

    public Share(Census census, bool byColumns, int start, int end)
    {
        (Rows, Columns, Entries) = (census.Rows, census.Columns, census.Entries);
        ByColumns = byColumns;
        (_start, _end) = (start, end);
    }

    public bool ByColumns { get; }

    public int Rows { get; }

    public int Columns { get; }

    public Range OwnRows => ByColumns ? ..Rows : _start.._end;

    public Range OwnColumns => ByColumns ? _start.._end : ..Columns;

    public override int FirstRow => OwnRows.Start.Value;

    public override bool Keeps(int row, int column) => (uint)((ByColumns ? column : row) - _start) < (uint)(_end - _start);

    public override (Range Rows, Range Columns) Part(int rows, int columns) =>
        rows == Rows && columns == Columns ? (OwnRows, OwnColumns) : throw new IOException("it changed while it was being read");
}
