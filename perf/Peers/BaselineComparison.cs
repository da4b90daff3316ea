using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using HpcSaddle.Formats;
using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>This build against another build of the libraries, such as the last release, in one process and on the same code.</summary>
internal sealed class BaselineComparison : Comparison
{
    public override string Name => "baseline";

    public override string Usage =>
        "FILE... --libraries FOLDER [--time-limit 5] [--tol 1e-6] [--method NAME] [--references FILE.tsv]: LPs, QPs or mpc.json.gz against another build";

    public override void Run(Arguments arguments, Report report)
    {
        Assembly other = new Build(arguments.Text("libraries") ?? throw new ArgumentException("--libraries names the other build's folder."))
            .LoadFromAssemblyPath(typeof(BaselineComparison).Assembly.Location);
        Dictionary<string, double> references = ReadReferences(arguments.Text("references"));
        List<(double[] Ours, double[] Theirs, double Deviation)> runs = [];
        foreach (string file in arguments.Files)
        {
            string name = Path.GetFileName(file);
            if (name.EndsWith(".json.gz", StringComparison.Ordinal))
            {
                (double[] now, double[] before) = Both(other, typeof(Mpc), nameof(Mpc.Run), file);
                report.Row(name, ("seconds", now[0]), ("speedup", before[0] / now[0]), ("input_error", now[1]), ("baseline_error", before[1]), ("bytes", now[2]));
                continue;
            }

            (double[] ours, double[] theirs) = Both(
                other, typeof(BaselineComparison), nameof(Solve), file, arguments.Number("tol", 1e-6), arguments.Number("time-limit", 5), arguments.Text("method"));
            double right = references.GetValueOrDefault(name, theirs[1]), deviation = Math.Abs(ours[1] - right) / Math.Max(1, Math.Abs(right));
            runs.Add((ours, theirs, deviation));
            report.Row(name, ("seconds", ours[0]), ("baseline_seconds", theirs[0]), ("iterations", ours[2]), ("deviation", deviation));
        }

        report.Summary("files", runs.Count);
        report.Summary("solved", runs.Count(run => double.IsFinite(run.Ours[0])));
        report.Summary("baseline_solved", runs.Count(run => double.IsFinite(run.Theirs[0])));
        report.Summary("largest_deviation", runs.Select(run => run.Deviation).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Max());
        report.Summary("geomean_speedup", Report.GeometricMean(runs.Select(run => run.Theirs[0] / run.Ours[0]).Where(double.IsNormal)));
    }

    /// <summary>The seconds to any verdict, or infinity; the optimal objective, or NaN; the iterations.</summary>
    public static double[] Solve(string path, double tolerance, double seconds, string? method)
    {
        ProgramFile file = MpsReader.Read(path);
        var options = new SolverOptions { Tolerance = tolerance, TimeLimit = TimeSpan.FromSeconds(seconds), Method = method is null ? null : Method.FromName(method) };
        SolveResult result = default;
        Outcome outcome;
        try
        {
            outcome = Ours.Steady(() => new(true, Timing.Seconds(Once), double.NaN, 0));
        }
        catch (ArgumentException)
        {
            // A build that refuses the program has not solved it.
            return [double.PositiveInfinity, double.NaN, 0];
        }

        bool hasVerdict = result.Status is SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded;
        return [hasVerdict ? outcome.Seconds : double.PositiveInfinity, result.Status == SolveStatus.Optimal ? result.Objective : double.NaN, result.Iterations];

        void Once()
        {
            using ProgramSolver<double> solver = file.CreateSolver(options);
            result = solver.Solve();
        }
    }

    /// <summary>Runs a method of this program on both builds, in turns, and keeps the faster run of each.</summary>
    private static (double[] Ours, double[] Theirs) Both(Assembly other, Type type, string method, params object?[] values)
    {
        (double[] ours, double[] theirs) = (Call(type), Call(other.GetType(type.FullName!)!));
        return (Again(ours, type), Again(theirs, other.GetType(type.FullName!)!));

        double[] Call(Type owner) => (double[])owner.GetMethod(method)!.Invoke(null, values)!;

        double[] Again(double[] first, Type owner) => first[0] < 1.5 && Call(owner) is var second && second[0] < first[0] ? second : first;
    }

    /// <summary>A file's name is in the first column, and its optimum in the sixth.</summary>
    private static Dictionary<string, double> ReadReferences(string? path) => (path is null ? [] : File.ReadLines(path))
        .Select(line => line.Split('\t'))
        .Where(cells => cells.Length > 5 && double.TryParse(cells[5], CultureInfo.InvariantCulture, out _))
        .DistinctBy(cells => Path.GetFileName(cells[0]))
        .ToDictionary(cells => Path.GetFileName(cells[0]), cells => double.Parse(cells[5], CultureInfo.InvariantCulture));

    private sealed class Build(string folder) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) => name.Name!.StartsWith("HpcSaddle.", StringComparison.Ordinal)
            ? LoadFromAssemblyPath(Path.GetFullPath(Path.Combine(folder, name.Name + ".dll")))
            : null;
    }
}
