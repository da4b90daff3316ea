namespace HpcSaddle.Formats;

/// <summary>
/// The rows of a CSV file. The table starts at the first row that is not all names. What may prove to be a name (that row,
/// the one above it, and the first cell of each row) is kept as text; everything else is parsed as it is read.
/// </summary>
internal sealed class CsvTable
{
    private const string CommaAdvice = "give --delimiter ';' if the commas are decimal marks, or --delimiter , if they separate cells";

    private readonly TextInput _input;
    private readonly bool _guessedCommas;

    // Whether every row so far could be one number with a decimal comma, and how many of those would be negative.
    private bool _mayBeOneColumn = true;
    private int _negatives, _filledRows;

    public CsvTable(TextInput input, ReadOptions options)
    {
        _input = input;
        var cells = new CsvSplitter(input, options.Delimiter);
        Numbers = new(input, options.DecimalMark, cells.Delimiter == ',');
        _guessedCommas = cells.Delimiter == ',' && !cells.DelimiterIsStated && options.DecimalMark != '.';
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

            if (Rows.Count == 0 && cells.Delimiter == ' ' && cells[0] is [(byte)'#' or (byte)'%'])
            {
                input.Warn("comment", "the comment lines above the table are skipped", cells.Line);
            }
            else if (end > 0)
            {
                Add(cells, first, end);
                Width = Rows.Count > 0 ? Math.Max(Width, cells.Count) : 0;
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

        if (MayBeOneColumn && (options.DecimalMark == ',' || Above is { Texts.Length: 1, First: 0 } || (Rows.Count > 2 && _negatives > 0)))
        {
            input.Warn("one column", $"the table is read as two columns, but may be one; {CommaAdvice}", Rows[0].Line);
        }
    }

    public CsvNumbers Numbers { get; }

    public List<CsvRow> Rows { get; } = [];

    /// <summary>The last row of names before the table: its header, or a title.</summary>
    public CsvRow? Above { get; private set; }

    /// <summary>The most cells in a row of the table, empty ones included.</summary>
    public int Width { get; private set; }

    /// <summary>Whether each row could be one number with a decimal comma.</summary>
    public bool MayBeOneColumn => _guessedCommas && _mayBeOneColumn && Width == 2;

    public void SkipTitle()
    {
        if (Above is not null)
        {
            _input.Warn("title", $"the text above the table is skipped, starting with {TextInput.Show(Above.Texts[0])}", Above.Line);
            Above = null;
        }
    }

    /// <summary>NA may be one name among others, but a label followed by nothing but NA is a row of the table.</summary>
    private static bool AreNames(byte[][] texts)
    {
        int names = 0, filled = 0;
        foreach (byte[] text in texts)
        {
            if (CsvCell.Parse(text).IsNumber)
            {
                return false;
            }

            names += CsvCell.IsName(text) ? 1 : 0;
            filled += text.Length > 0 ? 1 : 0;
        }

        return names == filled || names > 1;
    }

    private static bool IsDressed(CsvSplitter cells, int column) =>
        CsvCell.HasUnit(cells[column]) || (cells.IsQuoted(column) && !cells[column].Contains(cells.Delimiter));

    private static bool IsDigits(ReadOnlySpan<byte> text) => Number.TryParseCount(text, out _);

    /// <summary>No program starts a number with a spare zero, so 2,05 and 1,000 are one number each. The first row may be names.</summary>
    private void CheckCommas(CsvSplitter cells, int first, int end)
    {
        ReadOnlySpan<byte> whole = cells[first];
        _negatives += Number.TakeSign(ref whole) ? 1 : 0;
        _mayBeOneColumn &= end <= 2 && IsDigits(whole) && (end < 2 || IsDigits(cells[1]));
        for (int column = first + 1; column < end && (Rows.Count > 1 || _mayBeOneColumn); column++)
        {
            if (cells[column] is [(byte)'0', >= (byte)'0' and <= (byte)'9', ..] && !cells.IsQuoted(column))
            {
                throw _input.Error(
                    cells.Line, $"{TextInput.Show(cells[column])} starts with a zero, so the comma before it may be part of a number; {CommaAdvice}");
            }
        }
    }

    private void Add(CsvSplitter cells, int first, int end)
    {
        if (++_filledRows > Limits.CsvRows)
        {
            throw _input.Error(cells.Line, $"the file passes the limit of {Limits.CsvRows} rows");
        }

        // A title such as "Season,2024" passes for a first row, until a longer row of names follows it.
        bool mayBeHeader = Rows.Count == 0 || (Rows is [var only] && end > only.End && CsvCell.IsName(only.Texts[0]));
        byte[][] texts = new byte[mayBeHeader ? end - first : 1][];
        for (int k = 0; k < texts.Length; k++)
        {
            texts[k] = cells[first + k].ToArray();
        }

        int dressed = 0;
        for (int column = first + 1; column < end; column++)
        {
            dressed += IsDressed(cells, column) ? 1 : 0;
        }

        var row = new CsvRow(cells.Line, first, end, Numbers.Count, texts)
        {
            FirstDressed = IsDressed(cells, first),
            RestDressed = dressed == 0 ? false : dressed == end - first - 1 ? true : null,
        };
        if (mayBeHeader && AreNames(texts))
        {
            SkipTitle();
            Above = Rows.FirstOrDefault();
            SkipTitle();
            Rows.Clear();
            Above = row;
            return;
        }

        Rows.Add(row);
        if (_guessedCommas)
        {
            CheckCommas(cells, first, end);
        }

        for (int column = first; column < end; column++)
        {
            Numbers.AddEmpty();
            if (column - first >= texts.Length && cells[column] is { IsEmpty: false } text)
            {
                Numbers.Set(Numbers.Count - 1, text, row.Line, column, "; names belong in the first row and the first column");
            }
        }
    }
}
