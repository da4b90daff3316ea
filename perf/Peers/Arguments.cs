using System.Globalization;

namespace HpcSaddle.Peers;

/// <summary>Files, folders, <c>--json</c>, and options of the form <c>--name value</c>.</summary>
internal sealed class Arguments
{
    private readonly Dictionary<string, string> _options = [];

    public Arguments(string[] words)
    {
        for (int i = 0; i < words.Length; i++)
        {
            if (words[i] == "--json")
            {
                Json = true;
            }
            else if (words[i].StartsWith("--", StringComparison.Ordinal))
            {
                _options[words[i][2..]] = ++i < words.Length ? words[i] : throw new ArgumentException($"{words[i - 1]} needs a value.");
            }
            else
            {
                Files.AddRange(Directory.Exists(words[i]) ? Directory.GetFiles(words[i]).Order(StringComparer.Ordinal) : [words[i]]);
            }
        }
    }

    public bool Json { get; }

    public List<string> Files { get; } = [];

    public string? Text(string name) => _options.GetValueOrDefault(name);

    public double Number(string name, double otherwise) => Text(name) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : otherwise;
}
