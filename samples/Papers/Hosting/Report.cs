namespace HpcSaddle.Papers;

/// <summary>What an experiment found: a row for each solve, and the tables of its studies.</summary>
internal sealed class Report
{
    private static readonly HashSet<string> s_compiled = [];

    /// <summary>The settings of every solve, unless an experiment changes them.</summary>
    public static SolverOptions Defaults { get; } = new() { Tolerance = 1e-8, MaxIterations = 200_000, TimeLimit = TimeSpan.FromSeconds(30) };

    public List<Row> Rows { get; } = [];

    public List<Table> Tables { get; } = [];

    /// <summary>Runs a trial without adding it to any report.</summary>
    public static Row Measure(Trial trial, Method method)
    {
        WarmUp(trial, method);
        List<(long, double)> curve = [];
        using SaddleSolver<double> solver = trial.Problem.CreateSolver(trial.Options with
        {
            Method = method,
            Progress = progress =>
            {
                curve.Add((progress.Iterations, progress.Error));
                return trial.Options.Progress?.Invoke(progress) ?? true;
            },
        });
        solver.SetStart(trial.StartX, trial.StartY);
        SolveResult result = solver.Solve();
        if (curve.Count == 0 || curve[^1].Item1 < result.Iterations)
        {
            curve.Add((result.Iterations, result.Error));
        }

        return new(trial.Case, method.Name, result, trial.Negated ? -result.Objective : result.Objective, [.. solver.X], [.. solver.Y], curve);
    }

    /// <summary>Runs a method and records its row. A label tells apart variants that share a name.</summary>
    public Row Solve(Trial trial, Method method, string? label = null)
    {
        Rows.Add(Measure(trial, method) with { Method = label ?? method.Name });
        return Rows[^1];
    }

    /// <summary>Adds a table to the text output. Numbers are shown to four digits.</summary>
    public void AddTable(string title, string[] header, IEnumerable<object?[]> lines) => Tables.Add(new(title, header, [.. lines]));

    /// <summary>A short, discarded solve, so that the first row of each method does not time the compiler.</summary>
    private static void WarmUp(Trial trial, Method method)
    {
        if (s_compiled.Add(method.Name))
        {
            using SaddleSolver<double> solver = trial.Problem.CreateSolver(trial.Options with { Method = method, Progress = null });
            solver.SetStart(trial.StartX, trial.StartY);
            solver.Advance(130);
        }
    }
}

/// <summary>A problem, and how each method is to be run on it.</summary>
internal sealed record Trial(SaddleProblem<double> Problem)
{
    /// <summary>The instance's case, if it has several.</summary>
    public string? Case { get; init; }

    public SolverOptions Options { get; init; } = Report.Defaults;

    public double[] StartX { get; init; } = [];

    public double[] StartY { get; init; } = [];

    /// <summary>Whether the problem's objective is minus the paper's, as when the paper maximises first.</summary>
    public bool Negated { get; init; }
}

/// <summary>One solve, with the error at each of its certificates.</summary>
internal sealed record Row(
    string? Case, string Method, SolveResult Result, double Value, double[] X, double[] Y, IReadOnlyList<(long Iterations, double Error)> Curve);

internal sealed record Table(string Title, string[] Header, object?[][] Lines);
