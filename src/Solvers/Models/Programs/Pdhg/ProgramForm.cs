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
    // As a share of all steps so far.
    private const double ShortestLesson = 0.05;
    private const double EvidenceToHoldScales = 3, EvidenceToHoldWeight = 1e3;

    private readonly ProgramData<T> _data;
    private readonly ProgramWorkingSet<T> _set;
    private readonly ProgramScaling<T> _scaling;
    private readonly SortedSubmatrix<T> _matrix;
    private readonly SortedHessian<T>? _hessian;
    private readonly SortedBounds<T> _columns, _rows;
    private readonly Buffer<T> _costs, _spare;
    private double _leastRatio;
    private long _lastLesson;

    public ProgramForm(ProgramData<T> data, SolveContext context)
        : base(data.Columns, data.Rows, hasSteps: true, context)
    {
        _data = data;
        context.Cancellation.ThrowIfCancellationRequested();
        _matrix = new(data.Matrix);
        context.Cancellation.ThrowIfCancellationRequested();
        _hessian = data.Hessian is null ? null : new(data.Hessian);
        _scaling = new(data, _matrix, X, Y, context);
        (_columns, _rows) = (new(data.Columns), new(data.Rows));
        _costs = new(data.Columns, zeroed: false);
        context.Cancellation.ThrowIfCancellationRequested();
        _spare = new(data.Columns + data.Rows, zeroed: false);
        context.Cancellation.ThrowIfCancellationRequested();
        _set = new(data, _scaling, _spare, context);
    }

    public override double Work => (double)_data.Matrix.EntryCount + (_data.Hessian?.EntryCount ?? 0) + (4.0 * Z.Length);

    public override double CertificateCost => 8 * Saving;

    protected override WorkingSet<T> Set => _set;

    protected override ReadOnlySpan<int> ColumnOrder => _matrix.ColumnOrder;

    protected override ReadOnlySpan<int> RowOrder => _matrix.RowOrder;

    private SortedHessian<T>? Hessian => Context.SeeksFeasibility ? null : _hessian;

    public override void Load(ReadOnlySpan<T> z)
    {
        base.Load(z);
        _lastLesson = 0;
    }

    public override (double Value, double Reach) FirstWeight() => (_scaling.NaturalWeight(_costs[..X.Length], _rows), WeightReach);

    [MethodImpl(Compile.Hot)]
    public override void SetWeight(double weight)
    {
        base.SetWeight(weight);
        double step = StepShare / _scaling.Norm;
        ProgramScaling<T>.Steps(_scaling.Columns, _matrix.ColumnOrder, step / weight, X.Steps);
        ProgramScaling<T>.Steps(_scaling.Rows, _matrix.RowOrder, step * weight, Y.Steps);
        Hessian?.Shorten(_matrix.ColumnOrder, X.Steps);
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        T relaxation = (Hessian is null ? 2 : 1.5).To<T>();
        ReadOnlySpan<T> costs = Hessian is null ? _costs[..X.Length] : Hessian.Gradient(X.Point, _costs[..X.Length], Context);
        _matrix.MultiplyTransposedInto(
            Y.Point,
            new PrimalStep<T> { Update = X.Update(weight, relaxation, observed), Steps = X.Steps, Costs = costs, Lower = _columns.Lower, Upper = _columns.Upper },
            Context.Team);
        _matrix.MultiplyInto(
            X.Reflected,
            new DualStep<T> { Update = Y.Update(weight, relaxation, observed), Steps = Y.Steps, Lower = _rows.Lower, Upper = _rows.Upper },
            Context.Team);
    }

    public override double FixedPointError() => WithCrossTerm(
        MetricNorm.Squared<T>(X.Move, X.Steps, Context.Team) + MetricNorm.Squared<T>(Y.Move, Y.Steps, Context.Team),
        _matrix);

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

    protected override void Measure() => _scaling.Fit(_set.Kept);

    protected override Lesson Learn(bool wasCutShort, long steps)
    {
        // A short epoch, or one cut off to revise the set, says little about the way ahead, so it counts with the next.
        if (wasCutShort || steps - _lastLesson < ShortestLesson * steps)
        {
            return Lesson.Postponed;
        }

        _lastLesson = steps;
        _leastRatio = Hessian?.Limits(X.Move, X.Steps) == true ? PrimalWeight : 0;

        // The limit of a drift depends on the steps, so they must hold still for a ray to become exact.
        if (Context.RayEvidence >= EvidenceToHoldScales)
        {
            return Context.RayEvidence >= EvidenceToHoldWeight ? Lesson.Discarded : Lesson.Weight;
        }

        _scaling.Learn(LessonStart, Z);
        return Lesson.WeightAndSteps;
    }

    protected override double TravelRatio() =>
        _scaling.DistanceRatio(LessonStart, Z, PrimalWeight) is var ratio && ratio > 0 ? Math.Max(ratio, _leastRatio) : ratio;

    /// <summary>Also gathers the working set's data. What the resting variables add to a row comes off its bounds.</summary>
    protected override void Gather()
    {
        base.Gather();
        Permutation.Gather(_data.Costs.Span, ColumnOrder, _costs.Span);
        Elementwise.Scale(Context.SeeksFeasibility ? T.Zero : T.One, _costs[..X.Length], _costs[..X.Length]);
        _columns.Gather(_data.Lower, _data.Upper, default, ColumnOrder);
        _rows.Gather(_data.RowLower, _data.RowUpper, _set.RestingActivity(Z[.._data.Columns]), RowOrder);
    }
}
