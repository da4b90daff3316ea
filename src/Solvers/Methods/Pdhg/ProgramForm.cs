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
    private readonly Buffer<T> _costs;

    // In the program's own order: the point, whose entries outside the working set rest here; where it was when the
    // scales last learnt from it; scratch.
    private readonly Buffer<T> _z, _lessonStart, _spare;
    private double _weight, _leastRatio;
    private long _lastLesson;
    private bool _mustPack = true, _mustFit, _mustLoad, _learns, _learnsWeight;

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
        _costs = new(data.Columns);
        context.Cancellation.ThrowIfCancellationRequested();
        (_z, _lessonStart, _spare) = (new(data.Columns + data.Rows), new(data.Columns + data.Rows), new(data.Columns + data.Rows));
        context.Cancellation.ThrowIfCancellationRequested();
        _set = new(data, _scaling, _spare, context);
    }

    public override double CertificateCost => 5 * _set.Saving;

    /// <summary>Null also while only feasibility is in question.</summary>
    private SortedHessian<T>? Hessian => _data.CostWeight == T.Zero ? null : _hessian;

    private Range Xs => .._data.Columns;

    private Range Ys => _data.Columns..;

    public override void Prepare(Changes changes)
    {
        if ((changes & Changes.Operators) != 0)
        {
            _hessian?.Repack(Context.Cancellation);
            _mustPack = true;
        }

        if ((changes & (Changes.Operators | Changes.Cold)) != 0)
        {
            _scaling.Forget();
            _mustFit = true;
        }

        if (!Context.Cancellation.IsCancellationRequested)
        {
            _mustPack |= _set.Reset();
            TryCatchUp();
        }
    }

    public override void Load(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        _set.Settle(_z);
        _z.Span.CopyTo(_lessonStart);
        _lastLesson = 0;
        LoadWorkingSet();
    }

    public override PrimalWeight FirstWeight() => new(_scaling.NaturalWeight(_costs[..X.Length], _rows), WeightReach);

    [MethodImpl(Compile.Hot)]
    public override void SetWeight(double weight)
    {
        _weight = weight;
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

    public override bool IsOutdated(double error, long steps) =>
        _set.IsPricingDue(steps) && _set.NeglectsMoreThan(error, Proposal(), _weight, steps);

    public override ReadOnlySpan<T> Proposal() => Spread(X.Proposal, Y.Proposal, _z);

    public override ReadOnlySpan<T> Drift()
    {
        _spare.Span.Clear();
        return Spread(X.Move, Y.Move, _spare);
    }

    public override void BeginRestart(long steps)
    {
        // A short epoch, or one cut off to revise the set, says little about the way ahead, so it counts with the next.
        _learns = !_set.IsOutdated && steps - _lastLesson >= ShortestLesson * steps;
        ReadOnlySpan<T> z = Proposal();
        _mustPack = _hessian is null && _set.Revise(z, _lessonStart, steps);

        // The limit of a drift depends on the steps, so they must hold still for a ray to become exact.
        _mustFit = _learns && _data.RayEvidence < EvidenceToHoldScales;
        _learnsWeight = _learns && _data.RayEvidence < EvidenceToHoldWeight;
        _leastRatio = Hessian?.Limits(X.Move, X.Steps) == true ? _weight : 0;
        _lastLesson = _learns ? steps : _lastLesson;
        if (_mustFit)
        {
            _scaling.Learn(_lessonStart, _z);
        }
    }

    public override bool TryFinishRestart(out double ratio)
    {
        ratio = double.NaN;
        if (!TryCatchUp())
        {
            return false;
        }

        if (_mustLoad)
        {
            LoadWorkingSet();
        }

        X.Restart();
        Y.Restart();
        if (_learnsWeight)
        {
            ratio = _scaling.DistanceRatio(_lessonStart, _z, _weight);
            ratio = ratio > 0 ? Math.Max(ratio, _leastRatio) : ratio;
        }

        if (_learns)
        {
            _z.Span.CopyTo(_lessonStart);
        }

        return true;
    }

    /// <summary>Brings the packed matrix and the scales up to date, as far as the token allows.</summary>
    private bool TryCatchUp()
    {
        if (_mustPack)
        {
            _matrix.Select(_set.Rows, _set.Columns, Context.Cancellation);
            (_mustPack, _mustFit, _mustLoad) = (Context.Cancellation.IsCancellationRequested, true, true);
        }

        if (_mustFit && !_mustPack)
        {
            (X.Length, Y.Length) = (_matrix.Columns, _matrix.Rows);
            _scaling.Fit(_set.Kept);
            _mustFit = Context.Cancellation.IsCancellationRequested;
        }

        return !_mustFit;
    }

    /// <summary>Gathers the working set's data and point. What the resting variables add to a row comes off its bounds.</summary>
    private void LoadWorkingSet()
    {
        _mustLoad = false;
        Permutation.Gather(_data.Costs.Span, _matrix.ColumnOrder, _costs.Span);
        Elementwise.Scale(_data.CostWeight, _costs[..X.Length], _costs[..X.Length]);
        _columns.Gather(_data.Lower, _data.Upper, default, _matrix.ColumnOrder);
        _rows.Gather(_data.RowLower, _data.RowUpper, _set.RestingActivity(_z.Span[Xs]), _matrix.RowOrder);
        Permutation.Gather(_z.Span[Xs], _matrix.ColumnOrder, X.Proposal);
        Permutation.Gather(_z.Span[Ys], _matrix.RowOrder, Y.Proposal);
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
