using System.Text.Json;
using HpcSaddle.Cli;

namespace HpcSaddle.Papers;

/// <summary>The command line: NAME [INSTANCE.json] [--json] [--plot FILE.svg].</summary>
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

        int plotAt = Array.IndexOf(args, "--plot");
        string? plotPath = plotAt < 0 ? null : args.ElementAtOrDefault(plotAt + 1) ?? "";
        string[] words = [.. args.Where((arg, index) => arg != "--json" && (plotAt < 0 || index - plotAt is not (0 or 1)))];
        Experiment? experiment = Experiment.All.FirstOrDefault(candidate => candidate.Name == words.FirstOrDefault());
        string? complaint = plotPath?.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) == false ? "--plot takes a file name that ends in .svg."
            : words.FirstOrDefault(word => word.StartsWith('-')) is { } option ? $"There is no option '{option}'."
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
        try
        {
            Plot(experiment!, report, plotPath);
            return 0;
        }
        catch (IOException e)
        {
            error.WriteLine(e.Message);
            return BadInput;
        }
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

    /// <summary>Draws every solve's error, if a path is given.</summary>
    private static void Plot(Experiment experiment, Report report, string? path)
    {
        if (path is not null)
        {
            Curve[] curves = [.. report.Rows.Select(row => new Curve(row.Case is null ? row.Method : $"{row.Case}: {row.Method}", row.Curve))];
            new OutputFile(path, input: null).Write(writer => ConvergencePlot.Write(writer, $"{experiment.Name}: KKT residual", experiment.Description, curves));
        }
    }

    private static string Usage() => string.Join(
        Environment.NewLine,
        ["Usage: Papers NAME [INSTANCE.json] [--json] [--plot FILE.svg]", .. Experiment.All.Select(experiment => $"  {experiment.Name,-21}{experiment.Description}")]);
}
