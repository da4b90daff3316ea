namespace HpcSaddle.Solvers;

/// <summary>
/// Solves a <see cref="LinearProgram{T}"/> or a <see cref="QuadraticProgram{T}"/>. Optimal means that each row and each reduced
/// cost is right to the tolerance times its own terms, and that the residuals and the gap are small beside the data's norms.
/// After an update, the next run starts warm.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class ProgramSolver<T> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProgramData<T> _data;
    private readonly ProgramCertifier<T> _certifier;
    private readonly ConvexityCheck<T>? _convexity;

    internal ProgramSolver(
        LinearProgram<T> program,
        CsrMatrix<T>? hessian,
        SolverOptions? options,
        CancellationToken cancellation,
        Processes? processes = null,
        Split split = Split.None)
        : base(options, cancellation, processes)
    {
        if (processes is not null)
        {
            ProgramShare.Require(program, hessian, Context.Options, processes, split);
            Context.Split = split;
        }

        _convexity = hessian is null ? null : new(hessian, program.Maximize, Context);
        _convexity?.Require(hessian!.Values, nameof(hessian), Context.Cancellation);
        _data = new(program, _convexity, Context.Cancellation, new(Context.Over(Split.Y), Context.Over(Split.X)));
        _data.Equilibrate(Context.Cancellation);
        _certifier = new(_data, Context);
        Context.Cancellation.ThrowIfCancellationRequested();
        Initialize(_data.ToSaddleProblem(Context), _certifier, new PdhgMethod());
    }

    /// <summary>The variables, always within their bounds.</summary>
    public ReadOnlySpan<T> X => Readable(_certifier).X;

    /// <summary>The rate at which the objective changes with each row's binding bound.</summary>
    public ReadOnlySpan<T> RowDuals => Readable(_certifier).RowDuals;

    /// <summary>c + Qx - A'y, where y is <see cref="RowDuals"/>.</summary>
    public ReadOnlySpan<T> ReducedCosts => Readable(_certifier).ReducedCosts;

    /// <summary>
    /// The proof of <see cref="SolveStatus.Infeasible"/>: a weight y for each row such that the least y'(Ax) that the row
    /// bounds allow exceeds the most that the variable bounds allow. Empty for any other status, and when the cause is
    /// simply a lower bound above its upper.
    /// </summary>
    public ReadOnlySpan<T> InfeasibilityRay => Result.Status == SolveStatus.Infeasible ? _certifier.Ray : default;

    /// <summary>
    /// The proof of <see cref="SolveStatus.Unbounded"/>: a direction from the feasible <see cref="X"/> along which the
    /// objective improves for ever. Empty for any other status.
    /// </summary>
    public ReadOnlySpan<T> UnboundedRay => Result.Status == SolveStatus.Unbounded ? _certifier.Ray : default;

    internal ProgramData<T> Data => _data;

    /// <inheritdoc cref="ProgramCertifier{T}.Worst"/>
    internal (int Entry, bool IsViolation) Worst => Readable(_certifier).Worst;

    /// <summary>Whether Q is indefinite, by no more than its rounding.</summary>
    internal bool IsHessianRounded => _data.Shortfall.ContainsAnyExcept(0);

    /// <summary>Begins a new run from the given point, which need not be feasible. A part left empty keeps its present value.</summary>
    public void SetStart(ReadOnlySpan<T> x, ReadOnlySpan<T> rowDuals = default)
    {
        using Use use = Enter();
        Accept(x, _data.Columns, _data.Spread.Columns, Entries.FiniteOrNone);
        Accept(rowDuals, _data.Rows, _data.Spread.Rows, Entries.FiniteOrNone);
        Span<T> start = BeginRun(Changes.None);
        x.CopyTo(start);
        Elementwise.Scale(T.CreateTruncating(-_data.Sense), rowDuals, start.Slice(_data.Columns, rowDuals.Length));
    }

    /// <summary>Replaces c.</summary>
    public void UpdateCosts(ReadOnlySpan<T> costs)
    {
        using Use use = Enter();
        Accept(costs, _data.Columns, _data.Spread.Columns, Entries.Finite);
        _data.SetCosts(costs);
        BeginRun(Changes.Vectors);
    }

    /// <summary>Replaces the bounds on x.</summary>
    public void UpdateBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) =>
        Replace(lower, upper, _data.Lower, _data.Upper, _data.Spread.Columns);

    /// <summary>Replaces the bounds on Ax.</summary>
    public void UpdateRowBounds(ReadOnlySpan<T> rowLower, ReadOnlySpan<T> rowUpper) =>
        Replace(rowLower, rowUpper, _data.RowLower, _data.RowUpper, _data.Spread.Rows);

    /// <summary>Replaces the values of A, in the order of <see cref="CsrMatrix{T}.Values"/>.</summary>
    public void UpdateMatrix(ReadOnlySpan<T> values)
    {
        using Use use = Enter();
        Accept(values, _data.Matrix.EntryCount, Context.Everywhere, Entries.Finite);
        _data.SetMatrix(values);
        BeginRun(Changes.Operators);
    }

    /// <summary>Replaces the values of Q, in the order of <see cref="CsrMatrix{T}.Values"/>. They are checked like the first.</summary>
    /// <exception cref="InvalidOperationException">The program is linear.</exception>
    public void UpdateHessian(ReadOnlySpan<T> values)
    {
        using Use use = Enter();
        ConvexityCheck<T> hessian = _convexity ?? throw new InvalidOperationException("A linear program has no Hessian to update.");
        Guard.Length(values, hessian.EntryCount);
        Guard.Finite(values);
        hessian.Require(values, nameof(values), CancellationToken.None);
        _data.SetHessian(hessian);
        BeginRun(Changes.Operators);
    }

    /// <summary>After <see cref="SolveStatus.Infeasible"/>, a few bounds that cannot all hold. It allocates, and solves an LP.</summary>
    /// <remarks>None among processes, since that LP cannot be split.</remarks>
    internal List<Limit> FindConflict(CancellationToken cancellation) =>
        Context.Processes is not null ? [] : Conflict.Find(_data, InfeasibilityRay, cancellation);

    private protected override Func<Stepper<T>>? OwnStepper(Method method) =>
        _data.OwnStepper(method, Context, mayShare: Context.Processes is null);

    private void Replace(
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        Span<T> ownLower,
        Span<T> ownUpper,
        Spread side,
        [CallerArgumentExpression(nameof(lower))] string lowerName = "",
        [CallerArgumentExpression(nameof(upper))] string upperName = "")
    {
        using Use use = Enter();
        Accept(lower, ownLower.Length, side, Entries.LowerBounds, lowerName);
        Accept(upper, ownUpper.Length, side, Entries.UpperBounds, upperName);
        lower.CopyTo(ownLower);
        upper.CopyTo(ownUpper);
        BeginRun(Changes.Vectors);
    }
}
