using System.Text.RegularExpressions;

namespace HpcSaddle.Docs.Tests;

/// <summary>A Markdown page, with its path from the project's root.</summary>
internal sealed partial class Page(string name, string text)
{
    private readonly string _text = text.ReplaceLineEndings("\n");

    /// <summary>The README, the manual, and the READMEs of the samples.</summary>
    public static IEnumerable<Page> All =>
        Find(".", "README.md").Concat(Find("docs", "*.md")).Concat(Directory.GetDirectories(FullPath("samples")).SelectMany(folder => Find(folder, "*.md")))
        .Order(StringComparer.Ordinal).Select(Read);

    public string Name => name;

    /// <summary>Each C# block, with the text block that follows it after nothing but blank lines.</summary>
    public IEnumerable<Example> Examples => CSharpBlock().Matches(_text).Select(match => new Example(
        name, _text.AsSpan(0, match.Index).Count('\n') + 2, match.Groups["code"].Value, match.Groups["output"] is { Success: true } output ? output.Value : null));

    private string Prose => Fenced().Replace(_text, "");

    public static Page Read(string name) => new(name, File.ReadAllText(FullPath(name)));

    /// <summary>The relative links whose file or heading does not exist.</summary>
    public IEnumerable<string> BrokenLinks() =>
        Link().Matches(InlineCode().Replace(Prose, "")).Select(match => match.Groups[1].Value).Where(link => !link.Contains(':') && !Resolves(link));

    private static string FullPath(string name) => Path.GetFullPath(name, SharedData.ProjectRoot);

    private static IEnumerable<string> Find(string folder, string pattern) =>
        Directory.GetFiles(FullPath(folder), pattern).Select(path => Path.GetRelativePath(SharedData.ProjectRoot, path));

    private bool Resolves(string link)
    {
        string[] parts = link.Split('#');
        string path = Path.GetFullPath(parts[0], Path.GetDirectoryName(FullPath(name))!);
        return Path.Exists(path) && (parts.Length == 1 || (parts[0] == "" ? this : Read(path)).HasAnchor(parts[1]));
    }

    private bool HasAnchor(string anchor) =>
        Heading().Matches(Prose).Any(match => Punctuation().Replace(match.Groups[1].Value, "").Replace(' ', '-').Equals(anchor, StringComparison.OrdinalIgnoreCase));

    [GeneratedRegex(@"^ *```csharp *\n(?<code>.*?)^ *``` *$(\s*^```text *\n(?<output>.*?)^``` *$)?", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CSharpBlock();

    [GeneratedRegex(@"^ *```.*?^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fenced();

    [GeneratedRegex(@"`[^`\n]*`")]
    private static partial Regex InlineCode();

    [GeneratedRegex(@"\]\(([^)\s]+)[^)]*\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"^#+ (.*)$", RegexOptions.Multiline)]
    private static partial Regex Heading();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
