namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on a linear or quadratic program. It iterates on the <see cref="WorkingSet{T}"/> alone, with each half step fused
/// into its product. The data is never scaled: the scales, squared, multiply each entry's step, which is the same iteration.
/// </summary>
internal sealed class ProgramForm<T> : LearntForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProgramData<T> _data;
    private readonly ProgramWorkingSet<T> _set;
    private readonly ProgramScaling<T> _scaling;
    private readonly SortedSubmatrix<T> _matrix;
    private readonly SortedHessian<T>? _hessian;
    private readonly MovingOrigin<T> _origin;
    private readonly SortedBounds<T> _columns, _rows;
    private readonly Buffer<T> _costs, _spare;

    public ProgramForm(ProgramData<T> data, SolveContext context)
        : base(data.Columns, data.Rows, context, data.Spread)
    {
        _data = data;
        context.Cancellation.ThrowIfCancellationRequested();
        _matrix = new(data.Matrix, data.Spread);
        context.Cancellation.ThrowIfCancellationRequested();
        _hessian = data.Hessian is null ? null : new(data.Hessian);
        _scaling = new(data, _matrix, X, Y, context);
        (_columns, _rows) = (new(data.Columns), new(data.Rows));
        _costs = new(data.Columns, zeroed: false);
        context.Cancellation.ThrowIfCancellationRequested();
        _spare = new(data.Columns + data.Rows, zeroed: false);
        context.Cancellation.ThrowIfCancellationRequested();
        _origin = new(data, context);
        _set = new(data, _scaling, _spare, context);
    }

    public override double Work => (double)_data.Matrix.EntryCount + (_data.Hessian?.EntryCount ?? 0) + (4.0 * Z.Length);

    public override double CertificateCost => 8 * Saving;

    protected override WorkingSet<T> Set => _set;

    protected override ReadOnlySpan<int> ColumnOrder => _matrix.ColumnOrder;

    protected override ReadOnlySpan<int> RowOrder => _matrix.RowOrder;

    protected override LearntScales<T> Scaling => _scaling;

    protected override LinearOperator<T> Matrix => _matrix;

    protected override (bool X, bool Y) CurvatureLimits => (Hessian?.Limits(X.Move, X.Steps) == true, false);

    private SortedHessian<T>? Hessian => Context.SeeksFeasibility ? null : _hessian;

    public override void Load(ReadOnlySpan<T> z)
    {
        base.Load(z);
        _origin.Forget();
    }

    public override (double Value, double Reach) FirstWeight() => (_scaling.NaturalWeight(_costs[..X.Length], _rows), WeightReach);

    /// <summary>This begins every epoch, so the origin moves here too.</summary>
    [MethodImpl(Compile.Hot)]
    public override void SetWeight(double weight)
    {
        base.SetWeight(weight);
        double step = StepShare / _scaling.Norm;
        ProgramScaling<T>.Steps(_scaling.Columns, _matrix.ColumnOrder, step / weight, X.Steps);
        ProgramScaling<T>.Steps(_scaling.Rows, _matrix.RowOrder, step * weight, Y.Steps);
        Hessian?.Shorten(_matrix.ColumnOrder, X.Steps);
        if (_origin.IsNeededAt(Z))
        {
            _origin.MoveTo(Z, _matrix, _costs[..X.Length], _columns, _rows, _scaling.Scratch);
            Clear(X);
            Clear(Y);
        }

        static void Clear(PdhgSide<T> side)
        {
            side.Point.Clear();
            side.Anchor.Clear();
        }
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        T relaxation = (Hessian is null ? Reflection : RelaxationWithGradient).To<T>();
        ReadOnlySpan<T> costs = Hessian is null ? _costs[..X.Length] : Hessian.Gradient(X.Point, _costs[..X.Length], Context);
        _matrix.MultiplyTransposedInto(
            Y.Point,
            new PrimalStep<T> { Update = X.Update(weight, relaxation, observed), Steps = X.Steps, Costs = costs, Lower = _columns.Lower, Upper = _columns.Upper },
            Context.Team);
        _matrix.MultiplyInto(
            X.Reflected,
            new DualStep<T>
            {
                Update = Y.Update(weight, relaxation, observed),
                Steps = Y.Steps,
                Lower = _rows.Lower,
                Upper = _rows.Upper,
                Idle = _origin.Idle,
            },
            Context.Team);
        if (observed && _origin.HasMoved)
        {
            _origin.AddTo(X.Proposal, Y.Proposal, _matrix, _columns);
        }
    }

    public override ReadOnlySpan<T> Drift()
    {
        _spare.Span.Clear();
        return Scatter(X.Move, Y.Move, _spare);
    }

    protected override Stale Forget(Changes changes)
    {
        if ((changes & (Changes.Operators | Changes.Cold)) == 0)
        {
            return Stale.Nothing;
        }

        _scaling.Forget();
        if ((changes & Changes.Operators) == 0)
        {
            return Stale.Steps;
        }

        _hessian?.Repack(Context.Cancellation);
        return Stale.Packing;
    }

    protected override void Pack() => _matrix.Select(_set.Rows, _set.Columns, Context.Cancellation);

    protected override bool TryMeasure() => _scaling.TryFit();

    /// <summary>Also gathers the working set's data. What the resting variables add to a row comes off its bounds.</summary>
    protected override void Gather()
    {
        base.Gather();
        Permutation.Gather(_data.Costs.Span, ColumnOrder, _costs.Span);
        Elementwise.Scale(Context.SeeksFeasibility ? T.Zero : T.One, _costs[..X.Length], _costs[..X.Length]);
        _columns.Gather<T>(_data.Lower, _data.Upper, default, ColumnOrder);
        _rows.Gather(_data.RowLower, _data.RowUpper, _set.RestingActivity(Z[.._data.Columns]), RowOrder);
    }
}
