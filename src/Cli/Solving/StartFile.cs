namespace HpcSaddle.Cli;

/// <summary>A saved answer as a starting point. It gives out a vector only if that fits the problem, in length and in names.</summary>
internal sealed class StartFile(string path)
{
    private readonly AnswerFile _answer = Input.Open(path, () =>
    {
        using var input = new TextInput(path, options: null);
        return AnswerFile.Read(input);
    });

    /// <summary>The vectors of a point. The file must have one of them at least.</summary>
    public double[][] Vectors(params Section[] sections) =>
        sections.Any(section => _answer[section.Key] is not null) || sections.All(section => section.Length == 0)
        ? Array.ConvertAll(sections, Vector)
        : throw Misfit($"it has no {string.Join(" or ", sections.Select(section => $"'{section.Key}'"))}");

    public int Length(Section section) => _answer[section.Key]?.Values.Count ?? 0;

    /// <summary>Empty if the file does not have it.</summary>
    public double[] Vector(Section section)
    {
        if (_answer[section.Key] is not { } field)
        {
            return [];
        }

        double[] values = field.Values.ToArray();
        if (values.Length != section.Length)
        {
            throw Misfit($"'{section.Key}' has {PlainText.Count(values.Length, "number")}, but the problem needs {section.Length:N0}");
        }

        CheckNames(section, section.NamesKey is { } key ? _answer[key] ?? field : field);
        return Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and int broken
            ? throw Misfit($"entry {broken + 1} of '{section.Key}' is not a finite number")
            : values;
    }

    public UsageException Misfit(string cause) => new($"{path}: not a start for this problem: {cause}");

    /// <summary>A name as JSON keeps it or as CSV does, whose reader also trims it.</summary>
    private static bool Matches(string saved, string name) =>
        saved == name || saved.AsSpan().Trim().TrimStart('\'').SequenceEqual(CsvReport.Inert(name).AsSpan().Trim().TrimStart('\''));

    private void CheckNames(Section section, AnswerField saved)
    {
        foreach (Group group in section.Groups ?? [new("", 0, section.Length)])
        {
            for (int i = group.Start; i < Math.Min(group.End, saved.Names.Count); i++)
            {
                Check(i, "is named", saved.Names[i] is { Length: > 0 } name ? name : section.NameOf(i), section.NameOf(i));
                Check(i, "belongs to", i < saved.Groups.Count ? saved.Groups[i] : group.Name, group.Name);
            }
        }

        void Check(int index, string relation, string found, string wanted)
        {
            if (!Matches(found, wanted))
            {
                throw Misfit($"entry {index + 1} of '{section.Key}' {relation} '{PlainText.Short(found, 60)}', "
                    + $"but the problem has '{PlainText.Short(wanted, 60)}' there");
            }
        }
    }
}
