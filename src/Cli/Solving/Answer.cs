namespace HpcSaddle.Cli;

internal enum ProblemKind
{
    Game,
    Program,
    Learning,
}

/// <summary>The outcome of a run, in the one shape that the summary, JSON and CSV are all written from.</summary>
internal sealed class Answer(Request request, ProblemKind kind, string description)
{
    public string FileName => Path.GetFileName(request.File);

    public double Tolerance => request.Options.Tolerance;

    public OptimalityTest Test => request.Options.Test;

    public ProblemKind Kind => kind;

    /// <summary>What the problem is, such as "a 3 x 4 matrix game".</summary>
    public string Description => description;

    /// <summary>What the objective is, in the problem's own terms.</summary>
    public required string Meaning { get; init; }

    /// <summary>Null if the run was cancelled before there was a solver.</summary>
    public SolveResult? Result { get; set; }

    public string? Method { get; set; } = request.Options.Method?.Name;

    /// <summary>Why there was a numerical error.</summary>
    public string? Cause { get; set; }

    public int Threads { get; set; } = request.Options.Threads;

    /// <summary>Null unless the run is distributed.</summary>
    public int? Processes { get; set; }

    /// <summary>The scalars of this kind of problem alone.</summary>
    public List<Field> Extras { get; } = [];

    /// <summary>For a program that is not solved, the row or variable that is furthest from its conditions.</summary>
    public string? Worst { get; set; }

    /// <summary>For an infeasible program, bounds that cannot all hold.</summary>
    public List<string> Conflict { get; set; } = [];

    public List<Section> Sections { get; } = [];

    public string Status => (Result?.Status ?? SolveStatus.Cancelled) switch
    {
        SolveStatus.Optimal => "optimal",
        SolveStatus.Infeasible => "infeasible",
        SolveStatus.Unbounded => "unbounded",
        SolveStatus.IterationLimit => "iteration_limit",
        SolveStatus.TimeLimit => "time_limit",
        SolveStatus.Cancelled => "cancelled",
        _ => "numerical_error",
    };

    /// <summary>Every scalar, under its name in JSON and CSV.</summary>
    public List<Field> Fields()
    {
        bool ran = Result.HasValue;
        SolveResult result = Result.GetValueOrDefault();
        return
        [
            new("status", Status),
            Measure("objective", result.Objective),
            Measure("gap", result.Gap),
            Measure("primal_residual", result.PrimalResidual),
            Measure("dual_residual", result.DualResidual),
            Measure("error", result.Error),
            new("tolerance", Tolerance),
            new("iterations", result.Iterations),
            new("gradient_calls", result.GradientCalls),
            new("operator_products", result.OperatorProducts),
            new("method", Method),
            new("threads", Threads),
            .. Processes is { } count ? (Field[])[new("processes", count)] : [],
            new("vector_bits", Kernels.Simd.VectorBits),
            Measure("solve_seconds", result.Elapsed.TotalSeconds),
            .. Extras,
            .. Cause is null ? [] : (Field[])[new("cause", Cause)],
        ];

        Field Measure(string key, double value) => new(key, ran ? value : double.NaN);
    }
}

/// <summary>A named scalar: a text, or else a number, which is NaN when there is no value.</summary>
internal sealed record Field(string Key, string? Text, double Number = double.NaN)
{
    public Field(string key, double number)
        : this(key, null, number)
    {
    }
}
