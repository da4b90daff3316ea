using static HpcSaddle.Formats.TextInput;

namespace HpcSaddle.Formats;

/// <summary>The numbers of a table, and what they prove about its decimal mark. An empty cell is NaN.</summary>
internal sealed class CsvNumbers(TextInput input, char? mark, bool commaDelimited)
{
    private readonly List<double> _values = [];
    private readonly List<(int Index, double WithComma)> _ambiguous = [];
    private Witness? _point, _comma, _doubt;

    public int Count => _values.Count;

    public double this[int index] => _values[index];

    public void AddEmpty()
    {
        Limits.CheckEntries(input, Count);
        _values.Add(double.NaN);
    }

    /// <summary>Stores a cell that must be a number. The advice ends the message if it could be a name.</summary>
    public void Set(int index, ReadOnlySpan<byte> text, long line, int column, string advice)
    {
        CsvCell cell = CsvCell.Parse(text);
        double value = mark == ',' || (mark is null && double.IsNaN(cell.WithPoint)) ? cell.WithComma : cell.WithPoint;
        if (double.IsNaN(value))
        {
            advice = cell.IsNumber ? $" with --decimal {mark}" : CsvCell.IsName(text) ? advice : "";
            throw input.Error(line, $"column {column + 1} holds {Show(text)}, which is not a finite number{advice}");
        }

        _values[index] = value;
        if (mark is not null || cell.WithPoint == cell.WithComma)
        {
            return;
        }

        if (double.IsNaN(cell.WithComma))
        {
            _point ??= new(Show(text), line);
        }
        else if (double.IsNaN(cell.WithPoint))
        {
            _comma ??= new(Show(text), line);
        }
        else
        {
            // Between commas, 1.234 is a decimal unless another cell proves otherwise.
            _ambiguous.Add((index, cell.WithComma));
            _doubt ??= commaDelimited && !text.Contains((byte)',') ? null : new(Show(text), line);
        }
    }

    /// <summary>Gives cells such as 1.234 the meaning that the other cells call for.</summary>
    public void SettleDecimalMark()
    {
        if (_point is not null && _comma is not null)
        {
            throw input.Error(
                Math.Max(_point.Line, _comma.Line),
                $"{_point.Text} on line {_point.Line} has a decimal point, but {_comma.Text} on line {_comma.Line} has a decimal comma");
        }

        if (_point is null && _comma is null && _doubt is not null)
        {
            throw input.Error(_doubt.Line, $"the mark in {_doubt.Text} may start decimals or group thousands; give --decimal . or --decimal ,");
        }

        for (int k = 0; _comma is not null && k < _ambiguous.Count; k++)
        {
            _values[_ambiguous[k].Index] = _ambiguous[k].WithComma;
        }
    }

    private sealed record Witness(string Text, long Line);
}
