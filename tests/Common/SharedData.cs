using System.Globalization;

namespace HpcSaddle.Testing;

/// <summary>The public test data, which lives outside the project. Use it from skippable tests only.</summary>
internal static class SharedData
{
    /// <summary>The folder that holds the solution file.</summary>
    public static string ProjectRoot { get; } = FindRoot();

    /// <summary>The path of a data file or folder; skips the test when the data is absent.</summary>
    public static string PathOf(string relative)
    {
        string folder = Path.GetFullPath(Path.Combine(ProjectRoot, "..", "shared", "data"));
        Skip.IfNot(Directory.Exists(folder), "../shared/data is absent.");
        return Path.Combine(folder, relative);
    }

    /// <summary>The lines of reference.tsv whose file name starts with <paramref name="prefix"/>.</summary>
    public static List<ReferenceLine> References(string prefix)
    {
        var lines = File.ReadLines(PathOf("reference.tsv")).Skip(1)
            .Select(line => line.Split('\t'))
            .Where(cells => cells[0].StartsWith(prefix, StringComparison.Ordinal))
            .Select(cells => new ReferenceLine(PathOf(cells[0]), cells[1], cells[2], cells[3], cells[4], cells[5]))
            .ToList();
        Assert.NotEmpty(lines);
        return lines;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "HpcSaddle.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}

internal sealed record ReferenceLine(string Path, string Rows, string Columns, string Nonzeros, string Task, string Text)
{
    public double Value => double.Parse(Text, CultureInfo.InvariantCulture);
}
