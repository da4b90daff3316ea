using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>Decides which cells of a table are names and which are payoffs, and stops where the file could mean either.</summary>
internal sealed class CsvLayout(TextInput input, ReadOptions options)
{
    private const string HeaderAdvice = "give --header yes if the row holds names, or --header no if it holds payoffs";
    private const string LabelsAdvice = "give --labels yes if the column holds names, or --labels no if it holds payoffs";

    private readonly CsvTable _table = new(input, options);
    private CsvRow? _header;
    private bool _labelled;

    // The table's first column, and one past its last.
    private int _left = int.MaxValue, _right;

    private List<CsvRow> Rows => _table.Rows;

    private int FirstPayoff => _labelled ? _left + 1 : _left;

    private int Columns => _right - FirstPayoff;

    public MatrixGameFile Read()
    {
        foreach (CsvRow row in Rows)
        {
            (_left, _right) = (Math.Min(_left, row.First), Math.Max(_right, row.End));
        }

        FindHeader();
        FindLabels();
        if (Rows.Count == 0 || Columns == 0)
        {
            throw input.Error("the table holds names but no payoffs");
        }

        CheckCorner();
        string[]? columnNames = ColumnNames();
        string[]? rowNames = _labelled ? [.. Rows.ConvertAll(row => input.Decode(row.Text(_left), row.Line))] : null;
        CheckTotals(options.HasRowNames is null ? rowNames : null, "row", Rows[^1].Line, "--labels");
        CheckTotals(options.HasColumnNames is null ? columnNames : null, "column", _header?.Line ?? 0, "--header");
        var payoffs = new DenseMatrix<double>(Rows.Count, Columns, Payoffs());
        CheckNumbering(payoffs);
        return new(input, payoffs, rowNames, columnNames);
    }

    private void FindHeader()
    {
        // A lone cell is a title, unless it stands over the only column of payoffs.
        if (_table.Above is { } above && options.HasColumnNames != false
            && (above.Texts.Length > 1 || (above.End == _right && _right - _left <= 2)))
        {
            _header = above;
            _left = Math.Min(_left, above.First);
            return;
        }

        _table.SkipTitle();
        if (options.HasColumnNames == true)
        {
            _header = Rows[0];
            Rows.RemoveAt(0);
        }
    }

    private void FindLabels()
    {
        CsvRow? named = Rows.Find(row => CsvCell.IsName(row.Text(_left))), numbered = Rows.Find(row => CsvCell.Parse(row.Text(_left)).IsNumber);
        bool blankCorner = _header is not null && _header.Text(_left).IsEmpty;
        if (options.HasRowNames is null && !blankCorner && named is not null && numbered is not null)
        {
            string both = _header is null && named == Rows[0] ? $"; {HeaderAdvice}" : "";
            throw input.Error(
                named.Line,
                $"column {_left + 1} holds {Show(named.Text(_left))}, which is not a number, "
                + $"but line {numbered.Line} has a number there; {LabelsAdvice}{both}");
        }

        _labelled = options.HasRowNames ?? (blankCorner || named is not null);
        if (options.HasRowNames is null && _labelled && named is null)
        {
            input.Warn("labels", $"column {_left + 1} has no heading and is read as the rows' names; give --labels no if it holds payoffs", _header!.Line);
        }
    }

    /// <summary>A first row whose corner is blank, or reads like "row\column", is a numeric header as likely as not.</summary>
    private void CheckCorner()
    {
        ReadOnlySpan<byte> corner = Rows[0].Text(_left);
        if (_header is not null || options.HasColumnNames is not null)
        {
            return;
        }

        if (_labelled && (corner.IsEmpty || corner.Contains((byte)'\\')))
        {
            throw input.Error(Rows[0].Line, $"the first row has numbers but no name of its own; {HeaderAdvice}");
        }

        if (corner.IsEmpty && !options.MissingAsZero)
        {
            throw input.Error(
                Rows[0].Line,
                "the first cell is empty; give --header yes --labels yes if the first row and column hold names, or --missing zero to read it as 0");
        }
    }

    private string[]? ColumnNames()
    {
        if (_header is null)
        {
            return null;
        }

        // R leaves out the cell above the labels.
        int shift = _labelled && _header.First == _left && _header.End == _right - 1 ? 1 : 0;
        if (_header.End + shift < _right)
        {
            throw input.Error(
                _header.Line,
                $"the header ends at column {_header.End}, but the rows reach column {_right}; "
                + "give --labels yes if their first cell is a name, or --header no if this is a title");
        }

        if (_header.End > _right && !options.MissingAsZero)
        {
            throw input.Error(
                _header.Line,
                $"the header reaches column {_header.End}, but the rows end at column {_right}; "
                + "give --missing zero to fill them with 0, or --header no if this is a title");
        }

        _right = _header.End + shift;
        string[] names = new string[Columns];
        for (int k = 0; k < names.Length; k++)
        {
            names[k] = input.Decode(_header.Text(FirstPayoff + k - shift), _header.Line);
        }

        return names;
    }

    private double[] Payoffs()
    {
        CsvNumbers numbers = _table.Numbers;
        foreach (CsvRow row in Rows)
        {
            for (int column = Math.Max(row.First, FirstPayoff); column < row.First + row.Texts.Length; column++)
            {
                if (row.Text(column) is { IsEmpty: false } text)
                {
                    string advice = row == Rows[0] && _header is null && options.HasColumnNames is null ? "; give --header yes if the row holds names" : "";
                    numbers.Set(row.Start + column - row.First, text, row.Line, column, advice);
                }
            }

            for (int column = FirstPayoff; !options.MissingAsZero && column < _right; column++)
            {
                if (double.IsNaN(Value(row, column)))
                {
                    string note = row.End == FirstPayoff ? "delete the line if it is a note, or "
                        : _table.MayBeOneColumn ? "give --delimiter ';' if the commas are decimal marks, or " : "";
                    throw input.Error(
                        row.Line,
                        $"column {column + 1} has no value, though the table reaches column {_right}; {note}give --missing zero to read such cells as 0");
                }
            }
        }

        numbers.SettleDecimalMark();
        Limits.CheckDimension(input, input.Line, (long)Rows.Count * Columns, numbers.Count, "cells");
        if (_left > 0 || _right < _table.Width)
        {
            input.Warn("empty column", "wholly empty columns beside the table are skipped", Rows[0].Line);
        }

        double[] payoffs = new double[Rows.Count * Columns];
        for (int i = 0, next = 0; i < Rows.Count; i++)
        {
            for (int column = FirstPayoff; column < _right; column++)
            {
                double value = Value(Rows[i], column);
                payoffs[next++] = double.IsNaN(value) ? 0 : value;
            }
        }

        return payoffs;
    }

    private double Value(CsvRow row, int column) =>
        column < row.First || column >= row.End ? double.NaN : _table.Numbers[row.Start + column - row.First];

    private void CheckNumbering(DenseMatrix<double> payoffs)
    {
        bool rowOpen = _header is null && options.HasColumnNames is null, columnOpen = !_labelled && options.HasRowNames is null;
        if (rowOpen && columnOpen && CsvNumbering.FramesTheTable(payoffs))
        {
            throw input.Error(
                Rows[0].Line,
                "the first row and column both count upwards, so they may number the strategies; "
                + "give --header yes --labels yes if they do, or --header no --labels no if they hold payoffs");
        }

        if (rowOpen)
        {
            bool apart = Rows.Count > 1 && Columns > 1 && Rows[0].RestDressed == true
                && Rows.Skip(1).All(row => row.RestDressed == false && (_labelled || !row.FirstDressed));
            Report("row", apart, new CsvNumbering(payoffs, transposed: false).Judge(_labelled), HeaderAdvice);
        }

        if (columnOpen)
        {
            bool apart = Rows.Count > 1 && Columns > 1 && Rows.TrueForAll(row => row.FirstDressed && row.RestDressed == false);
            Report("column", apart, new CsvNumbering(payoffs, transposed: true).Judge(_header is not null), LabelsAdvice);
        }
    }

    private void Report(string side, bool dressedApart, CsvDoubt doubt, string advice)
    {
        if (dressedApart || doubt == CsvDoubt.Likely)
        {
            string sign = dressedApart ? "alone has quotes or units" : "counts upwards";
            throw input.Error(Rows[0].Line, $"the first {side} {sign}, so it may name the strategies; {advice}");
        }

        if (doubt == CsvDoubt.Possible)
        {
            input.Warn(side, $"the first {side} counts upwards but is read as payoffs; {advice}", Rows[0].Line);
        }
    }

    private void CheckTotals(string[]? names, string side, long line, string flag)
    {
        if (names?[^1].ToUpperInvariant() is "TOTAL" or "TOTALS" or "SUM" or "GRAND TOTAL" or "AVERAGE" or "MEAN"
            or "SUMME" or "GESAMT" or "SOMME" or "SUMA" or "TOTALE" or "TOTAAL"
            or "ROW MIN" or "ROW MINIMUM" or "ROW MINIMA" or "COL MAX" or "COLUMN MAX" or "COLUMN MAXIMUM" or "COLUMN MAXIMA")
        {
            throw input.Error(line, $"the last {side}, {Show(names[^1])}, seems to sum up the others; delete it, or give {flag} yes if it is a strategy");
        }
    }
}
