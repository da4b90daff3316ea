using System.Globalization;

namespace HpcSaddle.Cli;

/// <summary>An answer as one JSON object, in ASCII, with a field on each line.</summary>
internal static class JsonReport
{
    public static void Write(Answer answer, TextWriter writer)
    {
        string opening = "{";
        foreach (Field field in answer.Fields())
        {
            Key(field.Key);
            if (field.Text is null)
            {
                writer.Write(PlainText.Exact(field.Number) ?? "null");
            }
            else
            {
                Quote(field.Text);
            }
        }

        foreach (Section section in answer.Sections)
        {
            Key(section.Key);
            Action<int> value = i => writer.Write(PlainText.Exact(section.Values[i]) ?? "null");
            if (section.Groups is { } groups)
            {
                List(0, groups.Count, k => List(groups[k].Start, groups[k].End, value));
            }
            else
            {
                List(0, section.Values.Length, value);
            }

            if (section is { Names: { } names, NamesKey: { } key })
            {
                Key(key);
                Names(names, section.Groups);
            }
        }

        writer.WriteLine();
        writer.WriteLine('}');

        void Key(string key)
        {
            writer.WriteLine(opening);
            writer.Write($"  \"{key}\": ");
            opening = ",";
        }

        void Names(IReadOnlyList<string> names, IReadOnlyList<Group>? groups) => List(0, groups?.Count ?? names.Count, k =>
        {
            if (groups is null)
            {
                Quote(names[k]);
                return;
            }

            writer.Write("{\"information_set\": ");
            Quote(groups[k].Name);
            writer.Write(", \"actions\": ");
            List(groups[k].Start, groups[k].End, i => Quote(names[i]));
            writer.Write('}');
        });

        void List(int start, int end, Action<int> entry)
        {
            writer.Write('[');
            for (int i = start; i < end; i++)
            {
                writer.Write(i > start ? ", " : "");
                entry(i);
            }

            writer.Write(']');
        }

        void Quote(string text)
        {
            writer.Write('"');
            foreach (char letter in text)
            {
                if (letter is < ' ' or > '~')
                {
                    writer.Write("\\u" + ((int)letter).ToString("x4", CultureInfo.InvariantCulture));
                    continue;
                }

                writer.Write(letter is '"' or '\\' ? "\\" : "");
                writer.Write(letter);
            }

            writer.Write('"');
        }
    }
}
