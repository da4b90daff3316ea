namespace HpcSaddle.Formats;

/// <summary>Reads an answer's table, also after a spreadsheet has saved it again: the header says where the columns are.</summary>
internal static class AnswerCsv
{
    private const int MostTitleRows = 16;

    public static void Read(TextInput input, AnswerFile answer)
    {
        var rows = new CsvSplitter(input, delimiter: null);
        for (int titles = 0; Column(rows, "field"u8) < 0 || Column(rows, "value"u8) < 0; titles++)
        {
            if (titles > MostTitleRows || !rows.TryReadRow())
            {
                throw input.Error(1, "this is not an answer: expected a JSON object, or a table with the header field,name,value");
            }
        }

        int key = Column(rows, "field"u8), value = Column(rows, "value"u8), width = rows.Count;
        int name = Column(rows, "name"u8), group = Column(rows, "information_set"u8);
        while (rows.TryReadRow())
        {
            if (Cell(rows, key).IsEmpty)
            {
                continue;
            }

            // An unquoted decimal comma would otherwise lose its fraction.
            if (!Cell(rows, width).IsEmpty)
            {
                throw input.Error(rows.Line, "the row has more cells than the header");
            }

            AnswerField field = answer.Open(input, TextInput.Decode(rows[key]));
            field.AddValue(Value(Cell(rows, value), rows.Delimiter));
            if (name >= 0)
            {
                field.AddName(Cell(rows, name));
            }

            if (group >= 0)
            {
                field.AddGroup(Cell(rows, group));
            }
        }
    }

    /// <summary>The tool groups no digits, so a comma is a decimal mark wherever it is not the delimiter.</summary>
    private static double Value(ReadOnlySpan<byte> text, byte delimiter)
    {
        (double withPoint, double withComma) = CsvCell.Parse(text);
        return double.IsNaN(withPoint) || (delimiter != ',' && text.Contains((byte)',') && !double.IsNaN(withComma))
            ? withComma
            : withPoint;
    }

    private static ReadOnlySpan<byte> Cell(CsvSplitter rows, int column) => column < rows.Count ? rows[column] : default;

    private static int Column(CsvSplitter rows, ReadOnlySpan<byte> heading)
    {
        int column = rows.Count - 1;
        while (column >= 0 && !rows[column].Is(heading))
        {
            column--;
        }

        return column;
    }
}
