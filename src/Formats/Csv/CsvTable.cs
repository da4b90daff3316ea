namespace HpcSaddle.Formats;

/// <summary>
/// The rows of a CSV file. The table starts at the first row that is not all names. What may prove to be a name (that row,
/// the one above it, and the first cell of each row) is kept as text; everything else is parsed as it is read.
/// </summary>
internal sealed class CsvTable
{
    private readonly TextInput _input;

    public CsvTable(TextInput input, ReadOptions options)
    {
        _input = input;
        var cells = new CsvSplitter(input, options.Delimiter);
        Numbers = new(input, options.DecimalMark, cells.Delimiter == ',');
        while (cells.TryReadRow())
        {
            int first = 0, end = cells.Count;
            while (end > 0 && cells[end - 1].IsEmpty)
            {
                end--;
            }

            while (first < end && cells[first].IsEmpty)
            {
                first++;
            }

            if (end > 0)
            {
                Add(cells, first, end);
                Width = Math.Max(Width, cells.Count);
            }
            else if (options.MissingAsZero && cells.Count > 1)
            {
                input.Warn("empty row", "a wholly empty row is skipped, not read as zeros", cells.Line);
            }
        }

        if (Rows.Count == 0)
        {
            throw input.Error(Above is null ? "the file is empty" : "no row holds a number; if the cells are not told apart, give --delimiter");
        }
    }

    public CsvNumbers Numbers { get; }

    public List<CsvRow> Rows { get; } = [];

    /// <summary>The last row of names before the table: its header, or a title.</summary>
    public CsvRow? Above { get; private set; }

    /// <summary>The most cells in a row, empty ones included.</summary>
    public int Width { get; private set; }

    public void SkipTitle()
    {
        if (Above is not null)
        {
            _input.Warn("title", $"the text above the table is skipped, starting with {TextInput.Show(Above.Texts[0])}", Above.Line);
            Above = null;
        }
    }

    private void Add(CsvSplitter cells, int first, int end)
    {
        byte[][] texts = new byte[Rows.Count == 0 ? end - first : 1][];
        bool allNames = Rows.Count == 0;
        for (int k = 0; k < texts.Length; k++)
        {
            texts[k] = cells[first + k].ToArray();
            allNames = allNames && (texts[k].Length == 0 || CsvCell.IsName(texts[k]));
        }

        var row = new CsvRow(cells.Line, first, end, Numbers.Count, texts);
        if (allNames)
        {
            SkipTitle();
            Above = row;
            return;
        }

        Rows.Add(row);
        for (int column = first; column < end; column++)
        {
            Numbers.AddEmpty();
            if (column - first >= texts.Length && cells[column] is { IsEmpty: false } text)
            {
                Numbers.Set(Numbers.Count - 1, text, row.Line, column, advice: "");
            }
        }
    }
}
