using System.Globalization;

namespace HpcSaddle.Cli;

/// <summary>A vector of the answer, under its name in JSON and CSV.</summary>
internal sealed record Section(string Key, int Length)
{
    /// <summary>Empty until there is a point.</summary>
    public double[] Values { get; init; } = [];

    /// <summary>The heading in the summary; null leaves the vector out of it.</summary>
    public string? Heading { get; init; }

    /// <summary>The user's name for each entry, if the file has them.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The JSON field for the names; null if another section writes them.</summary>
    public string? NamesKey { get; init; }

    /// <summary>What an unnamed entry is called in the summary, before its number.</summary>
    public string Noun { get; init; } = "";

    /// <summary>The number of the first entry.</summary>
    public int FirstNumber { get; init; } = 1;

    /// <summary>The information sets that split a behaviour strategy into consecutive runs of actions; otherwise null.</summary>
    public IReadOnlyList<Group>? Groups { get; init; }

    /// <summary>The user's name for an entry, or else the prefix and its number.</summary>
    public string NameOf(int index, string prefix = "") =>
        Names?[index] is { Length: > 0 } name ? name : prefix + (index + FirstNumber).ToString(CultureInfo.InvariantCulture);
}

internal sealed record Group(string Name, int Start, int End);
