namespace HpcSaddle.Solvers;

public sealed partial class SaddleProblem<T>
{
    /// <summary>Allocates everything that solving needs.</summary>
    /// <exception cref="ArgumentException">The named method does not fit; the message says why, and which do.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public SaddleSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, options, cancellationToken);

    /// <summary>The same for the problem of which this is one process's share.</summary>
    internal SaddleSolver<T> CreateSolver(Processes processes, Split split, SolverOptions? options, CancellationToken cancellation) =>
        processes.Together(() => new SaddleSolver<T>(this, options, cancellation, processes, split));
}

/// <summary>Solves a <see cref="SaddleProblem{T}"/> until its KKT residual is within the tolerance.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class SaddleSolver<T> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleProblem<T> _problem;
    private readonly ResidualCertifier<T> _certifier;
    private readonly DefaultPlan _plan;

    internal SaddleSolver(
        SaddleProblem<T> problem, SolverOptions? options, CancellationToken cancellation, Processes? processes = null, Split split = Split.None)
        : base(options, cancellation, processes)
    {
        SaddleShare<T>? share = null;
        if (processes is not null)
        {
            Context.Split = split;
            share = new(problem, Context, processes);
            problem = new(problem.Minimizer, problem.Maximizer, problem.Coupling) { IsAffine = Context.Everywhere.All(problem.IsAffine) };
        }

        _problem = problem;
        _certifier = new(problem, Context, share);
        _plan = Context.Options.Method is null ? DefaultPlan.For(problem, Context) : default;
        Initialize(problem, _certifier, _plan.First);
    }

    /// <summary>The minimizer's variables.</summary>
    public ReadOnlySpan<T> X => Point[_problem.X];

    /// <summary>The maximizer's variables.</summary>
    public ReadOnlySpan<T> Y => Point[_problem.Y];

    /// <summary>The multipliers of the minimizer's constraints, in their order. Those of Av &lt;= b are nonnegative.</summary>
    public ReadOnlySpan<T> XMultipliers => Point[_problem.XMultipliers];

    /// <summary>The multipliers of the maximizer's constraints, in their order. Those of Av &lt;= b are nonnegative.</summary>
    public ReadOnlySpan<T> YMultipliers => Point[_problem.YMultipliers];

    /// <summary>
    /// The proof of <see cref="SolveStatus.Infeasible"/>, and otherwise empty: a direction in which one player's multipliers, or y and
    /// the minimizer's, gain for ever. It is laid out as <see cref="X"/>, <see cref="Y"/>, <see cref="XMultipliers"/> and
    /// <see cref="YMultipliers"/>, and its largest entry is 1 in size.
    /// </summary>
    public ReadOnlySpan<T> InfeasibilityRay => Result.Status == SolveStatus.Infeasible ? _certifier.Rays!.Ray : default;

    /// <summary>
    /// The proof of <see cref="SolveStatus.Unbounded"/>, and otherwise empty: a direction in which x, with the maximizer's
    /// multipliers, lowers the objective for ever. It is laid out and scaled like <see cref="InfeasibilityRay"/>.
    /// </summary>
    public ReadOnlySpan<T> UnboundedRay => Result.Status == SolveStatus.Unbounded ? _certifier.Rays!.Ray : default;

    /// <summary>Begins a new run from the given point. A part left empty keeps its present value.</summary>
    public void SetStart(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> xMultipliers = default, ReadOnlySpan<T> yMultipliers = default)
    {
        using Use use = Enter();
        CheckStart(x, X.Length, Context.Over(Split.X));
        CheckStart(y, Y.Length, Context.Over(Split.Y));
        CheckStart(xMultipliers, XMultipliers.Length);
        CheckStart(yMultipliers, YMultipliers.Length);
        Span<T> start = Draft();
        x.CopyTo(start[_problem.X]);
        y.CopyTo(start[_problem.Y]);
        xMultipliers.CopyTo(start[_problem.XMultipliers]);
        yMultipliers.CopyTo(start[_problem.YMultipliers]);
        start.CopyTo(BeginRun(Changes.None));
    }

    /// <summary>
    /// Tells the solver that the problem's parts have changed: a matrix's values, a bound, a right-hand side, or the data
    /// behind a callback. The next run starts warm from the present point.
    /// </summary>
    public void Refresh()
    {
        using Use use = Enter();
        BeginRun(Changes.All);
    }

    private protected override Func<Stepper<T>>? OwnStepper(Method method) =>
        _plan.Fallback is { } fallback ? () => new FallbackStepper<T>(method, fallback, _plan.Patience, _problem, Context) : null;
}
