using System.Text;

namespace HpcSaddle.Cli;

/// <summary>An answer as a table with a line for each scalar and each entry of a vector.</summary>
internal static class CsvReport
{
    public static void Write(Answer answer, TextWriter writer)
    {
        bool grouped = answer.Sections.Exists(section => section.Groups is not null);

        // Without the mark, spreadsheets take UTF-8 for the local code page; with it, simple readers of ASCII stumble.
        bool ascii = answer.Sections.SelectMany(section => (section.Names ?? []).Concat(section.Groups?.Select(group => group.Name) ?? [])).All(name => Ascii.IsValid(name));
        writer.Write(ascii ? "" : "\uFEFF");
        Line("field", "information_set", "name", "value");
        foreach (Field field in answer.Fields())
        {
            Line(field.Key, "", "", field.Text is null ? PlainText.Exact(field.Number) : Cell(field.Text));
        }

        foreach (Section section in answer.Sections)
        {
            foreach (Group group in section.Groups ?? [new("", 0, section.Values.Length)])
            {
                for (int i = group.Start; i < group.End; i++)
                {
                    Line(section.Key, Cell(group.Name), Cell(section.NameOf(i)), PlainText.Exact(section.Values[i]));
                }
            }
        }

        void Line(string field, string group, string name, string? value) =>
            writer.WriteLine(grouped ? $"{field},{group},{name},{value}" : $"{field},{name},{value}");
    }

    /// <summary>
    /// A name as a text that no spreadsheet evaluates. An apostrophe goes before what would begin a formula, also after a
    /// semicolon, where spreadsheets in many locales split the line.
    /// </summary>
    public static string Inert(string name) =>
        string.Join(';', PlainText.Of(name).Split(';').Select(part => BeginsFormula(part) ? "'" + part : part));

    private static bool BeginsFormula(string text) =>
        text.FirstOrDefault(letter => letter != '"' && !char.IsWhiteSpace(letter)) is '=' or '+' or '-' or '@';

    private static string Cell(string name)
    {
        string cell = Inert(name);
        return cell.AsSpan().ContainsAny(",;\"") ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;
    }
}
