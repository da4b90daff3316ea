using System.Text.Json;

namespace HpcSaddle.Papers;

/// <summary>The command line: NAME [INSTANCE.json] [--json].</summary>
internal static class Host
{
    private const int BadInput = 2;

    public static int Run(string[] args, TextWriter output, TextWriter error)
    {
        if (args.Contains("--help") || args.Contains("-h"))
        {
            output.WriteLine(Usage());
            return 0;
        }

        string[] words = [.. args.Where(arg => arg != "--json")];
        Experiment? experiment = Experiment.All.FirstOrDefault(candidate => candidate.Name == words.FirstOrDefault());
        string? complaint = words.FirstOrDefault(word => word.StartsWith('-')) is { } option ? $"There is no option '{option}'."
            : words.Length is 0 or > 2 ? "Give an experiment's name and at most one instance file."
            : experiment is null ? $"There is no experiment '{words[0]}'."
            : null;
        if (complaint is not null)
        {
            error.WriteLine($"{complaint}{Environment.NewLine}{Usage()}");
            return BadInput;
        }

        string? path = words.ElementAtOrDefault(1);
        Report report;
        try
        {
            report = Run(experiment!, path);
        }
        catch (Exception e) when (path is not null
            && e is IOException or UnauthorizedAccessException or JsonException or InvalidDataException or ArgumentException)
        {
            error.WriteLine($"{path}: {e.Message.ReplaceLineEndings(" ")}");
            return BadInput;
        }

        output.WriteLine(args.Contains("--json") ? ReportFormat.Json(report) : ReportFormat.Text(experiment!.Description, report));
        return 0;
    }

    /// <summary>Solves the file's instance, or with no file the built-in ones and the studies.</summary>
    public static Report Run(Experiment experiment, string? path)
    {
        var report = new Report();
        foreach (Instance instance in path is null ? experiment.BuiltIn() : [Instance.Load(path)])
        {
            experiment.Run(instance, report);
        }

        if (path is null)
        {
            experiment.Study(report);
        }

        return report;
    }

    private static string Usage() => string.Join(
        Environment.NewLine,
        ["Usage: Papers NAME [INSTANCE.json] [--json]", .. Experiment.All.Select(experiment => $"  {experiment.Name,-21}{experiment.Description}")]);
}
