namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on a linear or quadratic program. It iterates on the <see cref="WorkingSet{T}"/> alone, with each half step fused
/// into its product. The data is never scaled: the scales, squared, multiply each entry's step, which is the same iteration.
/// </summary>
/// <remarks>
/// Q enters by its gradient. With a diagonal G that bounds Q added to 1 / tau, the iteration is still nonexpansive when
/// relaxed by 3/2 in place of the reflection's 2 (Condat, 2013).
/// </remarks>
internal sealed class ProgramForm<T> : PdhgForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProgramData<T> _data;
    private readonly WorkingSet<T> _set;
    private readonly ProgramScaling<T> _scaling;
    private readonly SortedSubmatrix<T> _matrix;
    private readonly SortedHessian<T>? _hessian;
    private readonly SortedBounds<T> _columns, _rows;
    private readonly Buffer<T> _costs, _xSteps, _ySteps;

    // In the program's own order: the point, whose entries outside the working set rest here; the epoch's start; scratch.
    private readonly Buffer<T> _z, _epochStart, _spare;
    private double _weight;

    public ProgramForm(ProgramData<T> data, SolveContext context)
        : base(data.Columns, data.Rows, context)
    {
        _data = data;
        _matrix = new(data.Matrix);
        context.Cancellation.ThrowIfCancellationRequested();
        _hessian = data.Hessian is null ? null : new(data.Hessian);
        _scaling = new(data, _matrix, context);
        _set = new(data, _scaling, context);
        (_columns, _rows) = (new(data.Columns), new(data.Rows));
        (_costs, _xSteps, _ySteps) = (new(data.Columns), new(data.Columns), new(data.Rows));
        (_z, _epochStart, _spare) = (new(data.Columns + data.Rows), new(data.Columns + data.Rows), new(data.Columns + data.Rows));
    }

    public override double NaturalWeight => _scaling.NaturalWeight(_costs[..X.Length], _rows);

    public override double CertificateCost => 5 * _set.Reduction;

    private Range Xs => .._data.Columns;

    private Range Ys => _data.Columns..;

    public override void Prepare(Changes changes)
    {
        bool newMatrix = (changes & Changes.Operators) != 0;
        if (newMatrix)
        {
            _scaling.Even();
        }

        if (_set.Reset() || newMatrix || _matrix.Rows < 0)
        {
            Pack();
        }
    }

    public override void Load(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        _set.Settle(_z);
        _z.Span.CopyTo(_epochStart);
        LoadWorkingSet();
    }

    [MethodImpl(Compile.Hot)]
    public override void SetWeight(double weight)
    {
        _weight = weight;
        double step = StepShare / _scaling.Norm;
        ProgramScaling<T>.Steps(_scaling.Columns, _matrix.ColumnOrder, step / weight, _xSteps);
        ProgramScaling<T>.Steps(_scaling.Rows, _matrix.RowOrder, step * weight, _ySteps);
        _hessian?.Shorten(_xSteps[..X.Length]);
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        T relaxation = (_hessian is null ? 2 : 1.5).To<T>();
        ReadOnlySpan<T> costs = _hessian is null ? _costs[..X.Length] : _hessian.Gradient(X.Point, _costs[..X.Length], Context);
        _matrix.MultiplyTransposedInto(
            Y.Point,
            new PrimalStep<T> { Update = X.Update(weight, relaxation, observed), Steps = _xSteps[..X.Length], Costs = costs, Lower = _columns.Lower, Upper = _columns.Upper },
            Context.Team);
        _matrix.MultiplyInto(
            X.Reflected,
            new DualStep<T> { Update = Y.Update(weight, relaxation, observed), Steps = _ySteps[..Y.Length], Lower = _rows.Lower, Upper = _rows.Upper },
            Context.Team);
    }

    public override double FixedPointError() => WithCrossTerm(
        MetricNorm.Squared<T>(X.Move, _xSteps[..X.Length], Context.Team) + MetricNorm.Squared<T>(Y.Move, _ySteps[..Y.Length], Context.Team),
        _matrix);

    public override bool IsOutdated(double error, long steps) =>
        _set.IsPricingDue(steps) && _set.NeglectsMoreThan(error, Proposal(), _weight, steps);

    public override ReadOnlySpan<T> Proposal() => Spread(X.Proposal, Y.Proposal, _z);

    public override ReadOnlySpan<T> Drift()
    {
        _spare.Span.Clear();
        return Spread(X.Move, Y.Move, _spare);
    }

    public override EpochSummary Restart(long steps)
    {
        (double primalResidual, double dualResidual) = (Residual(Y.Move, _ySteps) / _data.BoundScale, Residual(X.Move, _xSteps) / _data.CostScale);
        if (_set.Revise(Proposal(), _epochStart, steps))
        {
            CancellationToken cancellation = Context.Cancellation;
            Context.Cancellation = default;
            Pack();
            Context.Cancellation = cancellation;
            LoadWorkingSet();
        }
        else
        {
            X.Restart();
            Y.Restart();
        }

        var summary = new EpochSummary(
            ProgramScaling<T>.Distance(_z.Span[Xs], _epochStart.Span[Xs], _scaling.Columns),
            ProgramScaling<T>.Distance(_z.Span[Ys], _epochStart.Span[Ys], _scaling.Rows),
            primalResidual,
            dualResidual);
        _z.Span.CopyTo(_epochStart);
        return summary;
    }

    /// <summary>A move divided by its steps is the residual that caused it.</summary>
    private double Residual(ReadOnlySpan<T> move, ReadOnlySpan<T> steps)
    {
        Elementwise.Divide(move, steps[..move.Length], _spare[..move.Length], Context.Team);
        return Reduction.Norm<T>(_spare[..move.Length], Context.Team);
    }

    private void Pack()
    {
        _matrix.Select(_set.Rows, _set.Columns, Context.Cancellation);
        if (!Context.Cancellation.IsCancellationRequested)
        {
            _scaling.Fit(_set.Rows, _set.Columns);
            _hessian?.Pack(_matrix.ColumnOrder, _scaling.Columns, Context);
        }
    }

    /// <summary>Gathers the working set's data and point. What the resting variables add to a row comes off its bounds.</summary>
    private void LoadWorkingSet()
    {
        (X.Length, Y.Length) = (_matrix.Columns, _matrix.Rows);
        Permutation.Gather<T>(_data.Costs, _matrix.ColumnOrder, _costs);
        _columns.Gather(_data.Lower, _data.Upper, default, _matrix.ColumnOrder);
        _rows.Gather(_data.RowLower, _data.RowUpper, _set.RestingActivity(_z.Span[Xs], _spare), _matrix.RowOrder);
        Permutation.Gather<T>(_z.Span[Xs], _matrix.ColumnOrder, X.Proposal);
        Permutation.Gather<T>(_z.Span[Ys], _matrix.RowOrder, Y.Proposal);
        X.Restart();
        Y.Restart();
    }

    private Span<T> Spread(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> z)
    {
        Permutation.Scatter(x, _matrix.ColumnOrder, z[Xs]);
        Permutation.Scatter(y, _matrix.RowOrder, z[Ys]);
        return z;
    }
}
