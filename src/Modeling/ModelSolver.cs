using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Modeling;

/// <summary>
/// Solves a <see cref="Model"/>, and again after its parameters change. Updating and solving allocate nothing, and reading an answer
/// allocates only the first time for each expression. One thread may use it at a time. The spans that it returns are views, which
/// the next call overwrites.
/// </summary>
public sealed class ModelSolver : IDisposable
{
    private readonly Statement _statement;
    private readonly LoweredModel _lowered;
    private readonly Solver<double> _solver;
    private readonly ConditionalWeakTable<Expression, Tape> _tapes = [];
    private DualBook? _duals;
    private bool _isUpdated;

    internal ModelSolver(Statement statement, SolverOptions options, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        _statement = statement;
        _lowered = LoweredModel.Of(statement);
        foreach (Parameter parameter in statement.Named.Values.OfType<Parameter>())
        {
            _lowered.Recipe.ValuesOf(parameter);
        }

        Func<SolveResult, bool>? progress = options.Progress is { } watch ? result => watch(Observe(result)) : null;
        _solver = _lowered.CreateSolver(options with { Test = options.ChosenTest ?? OptimalityTest.UnitFree, Progress = progress }, cancellation);
    }

    /// <summary>What the model was lowered to. <see cref="Model.Explain"/> says more.</summary>
    public ModelForm Form => _lowered.Form;

    /// <inheritdoc cref="Solver{T}.Method"/>
    public Method Method => _solver.Method;

    /// <summary>What the last call of this run returned. Its objective is the model's; its residuals are the lowered problem's.</summary>
    public SolveResult Result =>
        _isUpdated ? SolveResult.None
        : Crossed is not null ? SolveResult.None with { Status = SolveStatus.Infeasible }
        : _lowered.Translate(_solver.Result);

    /// <inheritdoc cref="Solver{T}.Cause"/>
    public string? Cause => _solver.Cause;

    private DualBook Duals => _duals ??= new(_statement, _lowered);

    private VariableBounds? Crossed => Array.Find(_lowered.Bounds, static bounds => bounds.Crossed >= 0);

    /// <summary>The entries of a variable, or of any expression, at the answer. A matrix comes row by row.</summary>
    public ReadOnlySpan<double> this[Expression expression]
    {
        get
        {
            if (Expression.Given(expression) is Variable variable)
            {
                return Known(variable).Slice(variable.Offset, variable.Length);
            }

            if (expression is Slice { Stride: 1, Operands: [Variable whole] } slice)
            {
                return this[whole].Slice(slice.Start, slice.Length);
            }

            if (!_tapes.TryGetValue(expression, out Tape? tape))
            {
                Model.Common(_statement.Model, expression);
                tape = new(expression, _lowered.Recipe, TapeUse.Value);
                foreach (Variable each in tape.Variables)
                {
                    Known(each);
                }

                _tapes.Add(expression, tape);
            }

            tape.Load(Roles.Minimizer, _lowered.Point(Roles.Minimizer));
            tape.Load(Roles.Maximizer, _lowered.Point(Roles.Maximizer));
            return tape.Forward();
        }
    }

    /// <summary>The entries of the variable or the parameter of this name.</summary>
    public ReadOnlySpan<double> this[string name] =>
        this[_statement.Named.GetValueOrDefault(name) ?? throw new ModelException($"The model has no variable or parameter named {name}.")];

    /// <summary>A scalar expression at the answer.</summary>
    public double Value(Expression scalar) => Expression.Given(scalar).Length == 1
        ? this[scalar][0]
        : throw new ModelException($"{scalar} is {scalar.Shape}, so read it with the indexer.");

    /// <summary>
    /// For each entry of a constraint, the rate at which the optimal objective changes as its right side rises. If only the left
    /// side is data, that side rises. Both ends of a range rise together, and a set moves as a whole. This holds for either player.
    /// </summary>
    public ReadOnlySpan<double> Dual(Relation constraint) => Duals.DualOf(constraint);

    /// <summary>The <see cref="Dual(Relation)"/> of the constraint of this name.</summary>
    public ReadOnlySpan<double> Dual(string name) => Duals.DualOf(Duals.Find(name));

    /// <summary>
    /// After <see cref="SolveStatus.Infeasible"/>, the names of constraints, or of their entries, that cannot all hold; otherwise none.
    /// For a program it solves an LP to keep them few. The domains of the objective's functions may take part unnamed.
    /// </summary>
    public IReadOnlyList<string> FindConflict(CancellationToken cancellationToken = default) =>
        Result.Status != SolveStatus.Infeasible ? []
        : Crossed is { } bounds ? Duals.Names(sink => bounds.ReportBoth(bounds.Crossed, sink))
        : Duals.Names(sink => _lowered.ReportConflict(sink, cancellationToken));

    /// <summary>Replaces a parameter's entries, row by row. The next solve takes them in, and starts warm.</summary>
    public void Update(Parameter parameter, ReadOnlySpan<double> values)
    {
        Span<double> own = ValuesOf(parameter);
        parameter.Check(values);
        values.CopyTo(own);
        _isUpdated = true;
    }

    /// <summary>Replaces a scalar parameter.</summary>
    public void Update(Parameter parameter, double value) => Update(parameter, [value]);

    /// <summary>Replaces a matrix parameter; a <c>double[,]</c> converts to the span.</summary>
    public void Update(Parameter parameter, ReadOnlySpan2D<double> values)
    {
        Span<double> own = ValuesOf(parameter);
        if (parameter.Shape != Shape.Matrix(values.Height, values.Width))
        {
            throw new ModelException($"{parameter} is {parameter.Shape}, but is given {Shape.Matrix(values.Height, values.Width)}.");
        }

        for (int i = 0; i < values.Height; i++)
        {
            parameter.CheckEntries(values.GetRowSpan(i));
        }

        values.CopyTo(own);
        _isUpdated = true;
    }

    /// <summary>Begins a new run with a variable at these values, and the others as they are. It allocates.</summary>
    public void SetStart(Variable variable, ReadOnlySpan<double> values)
    {
        ArgumentNullException.ThrowIfNull(variable);
        double[] point = [.. Known(variable)];
        Guard.Length(values, variable.Length);
        Guard.Finite(values);
        values.CopyTo(point.AsSpan(variable.Offset));
        _lowered.SetStart(variable.Roles, point);
        _duals?.IsCurrent = false;
    }

    /// <inheritdoc cref="Solver{T}.Solve"/>
    /// <exception cref="ModelException">The parameters break a rule. The solver stays usable with others.</exception>
    public SolveResult Solve(CancellationToken cancellationToken = default) => CanRun() ? Observe(_solver.Solve(cancellationToken)) : Result;

    /// <inheritdoc cref="Solver{T}.Advance(long, CancellationToken)"/>
    public SolveResult Advance(long iterations, CancellationToken cancellationToken = default) =>
        CanRun() ? Observe(_solver.Advance(iterations, cancellationToken)) : Result;

    /// <inheritdoc cref="Solver{T}.Advance(TimeSpan, CancellationToken)"/>
    public SolveResult Advance(TimeSpan time, CancellationToken cancellationToken = default) =>
        CanRun() ? Observe(_solver.Advance(time, cancellationToken)) : Result;

    /// <inheritdoc cref="Solver{T}.Reset"/>
    public void Reset()
    {
        _solver.Reset();
        _duals?.IsCurrent = false;
    }

    /// <inheritdoc cref="Solver{T}.Dispose"/>
    public void Dispose() => _solver.Dispose();

    private SolveResult Observe(SolveResult result)
    {
        _duals?.IsCurrent = false;
        return _lowered.Translate(result);
    }

    private bool CanRun()
    {
        if (_isUpdated)
        {
            _lowered.Recipe.Replay();
            _lowered.Refresh();
            _duals?.IsCurrent = false;
            _isUpdated = false;
        }

        return Crossed is null;
    }

    private Span<double> ValuesOf(Parameter parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return ReferenceEquals(_statement.Named.GetValueOrDefault(parameter.Name), parameter)
            ? _lowered.Recipe.ValuesOf(parameter)
            : throw Unknown(parameter);
    }

    /// <summary>All the variables of the player who has this one.</summary>
    private ReadOnlySpan<double> Known(Variable variable) =>
        variable.Roles == Roles.Uncertain ? throw new ModelException($"{variable} is uncertain, so it has no value.")
        : ReferenceEquals(_statement.Named.GetValueOrDefault(variable.Name), variable) ? _lowered.Point(variable.Roles)
        : throw Unknown(variable);

    private static ModelException Unknown(Expression part) => new($"{part} was not in the model when the solver was created.");
}
