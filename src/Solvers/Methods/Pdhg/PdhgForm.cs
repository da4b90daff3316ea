namespace HpcSaddle.Solvers;

/// <summary>
/// A problem as PDHG works on it: its layout, its step sizes, and the two half steps. With a <see cref="WorkingSet{T}"/> the
/// two sides hold only the set's entries, in the form's own order, and the others rest in the whole point. Among
/// processes, the spread's columns are the side of x and its rows that of y, and every operator gives whole products.
/// </summary>
internal abstract class PdhgForm<T>(int columns, int rows, bool hasSteps, SolveContext context, MatrixSpread spread = default)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the largest safe step that is taken. The norm estimate errs upwards too.</summary>
    protected const double StepShare = 0.99;

    /// <summary>How far the primal weight may leave its first guess, unless the form knows better.</summary>
    protected const double WeightReach = 1e14;

    /// <summary>
    /// How far z moves towards zh. A smooth cost enters by its gradient, and with a diagonal bound on its Hessian added to
    /// 1 / tau the iteration is still nonexpansive at 3/2 (Condat, 2013).
    /// </summary>
    protected const double Reflection = 2, RelaxationWithGradient = 1.5;

    private readonly int _columns = columns;
    private readonly Buffer<T> _z = new(columns + rows, zeroed: false), _lessonStart = new(columns + rows, zeroed: false);
    private Stale _stale;
    private Lesson _lesson;

    /// <summary>What is out of date. Each makes those before it so too.</summary>
    protected enum Stale
    {
        Nothing,
        Steps,
        Packing,
    }

    /// <summary>What learns from the way that the point has come. Unless the lesson is postponed, the next begins there.</summary>
    protected enum Lesson
    {
        Postponed,
        Discarded,
        Weight,
        WeightAndSteps,
    }

    /// <summary>About the entries that an iteration on the whole problem reads.</summary>
    public abstract double Work { get; }

    /// <inheritdoc cref="WorkingSet{T}.Saving"/>
    public double Saving => Set?.Saving ?? 1;

    public virtual double CertificateCost => 3 * Saving;

    /// <summary>
    /// Whether an error above the epoch's first ends the epoch. That is rounding, which grows with the epoch's length, so short
    /// epochs reach a few more digits.
    /// </summary>
    public virtual bool RestartsOnRise => false;

    protected SolveContext Context { get; } = context;

    protected MatrixSpread Spread { get; } = spread;

    protected PdhgSide<T> X { get; } = new(columns, reflects: true, hasSteps);

    protected PdhgSide<T> Y { get; } = new(rows, reflects: false, hasSteps);

    /// <summary>The whole point, one side after the other, as of the last <see cref="Proposal"/>.</summary>
    protected Span<T> Z => _z;

    protected ReadOnlySpan<T> LessonStart => _lessonStart;

    protected double PrimalWeight { get; private set; }

    protected virtual WorkingSet<T>? Set => null;

    /// <summary>With a working set, the place in x of each entry of <see cref="X"/>.</summary>
    protected virtual ReadOnlySpan<int> ColumnOrder => default;

    protected virtual ReadOnlySpan<int> RowOrder => default;

    public void Prepare(Changes changes)
    {
        Require(Forget(changes));
        if (!Context.Cancellation.IsCancellationRequested)
        {
            Require(Set?.Reset() == true ? Stale.Packing : Stale.Nothing);
            TryCatchUp(isRunning: false);
        }
    }

    public virtual void Load(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        Set?.Settle(_z);
        Z.CopyTo(_lessonStart);
        Gather();
        X.Restart();
        Y.Restart();
    }

    /// <summary>The primal weight to begin with, after <see cref="Load"/>, and the factor by which it may change.</summary>
    public abstract (double Value, double Reach) FirstWeight();

    public virtual void SetWeight(double weight) => PrimalWeight = weight;

    /// <summary>Both half steps, with this weight on the new point against the anchor.</summary>
    public abstract void Step(T weight, bool observed);

    /// <summary>The length of the last observed step zh - z, in the norm in which the iteration is nonexpansive.</summary>
    public abstract double FixedPointError();

    /// <summary>Whether the working set no longer stands for the problem well enough, and needs a restart to catch up.</summary>
    public bool IsOutdated(double error, long steps) =>
        Set is { } set && set.IsPricingDue(steps) && set.NeglectsMoreThan(error, Proposal(), PrimalWeight, steps);

    /// <summary>zh of the last observed step.</summary>
    public virtual ReadOnlySpan<T> Current() => Proposal();

    /// <summary>zh - z of the last observed step, if the form has a use for it.</summary>
    public virtual ReadOnlySpan<T> Drift() => default;

    /// <summary>Decides what the restart will change.</summary>
    public void BeginRestart(long steps)
    {
        bool wasCutShort = Set is { IsOutdated: true };
        ReadOnlySpan<T> z = Proposal();
        Require(Set?.Revise(z, _lessonStart, steps) == true ? Stale.Packing : Stale.Nothing);
        _lesson = Learn(wasCutShort, steps);
        Require(_lesson == Lesson.WeightAndSteps ? Stale.Steps : Stale.Nothing);
    }

    /// <summary>Makes zh the point and the anchor. False if the token interrupted that, and it must be called again.</summary>
    /// <param name="ratio">How far y has moved over how far x has; NaN if the weight should not learn from this epoch.</param>
    public bool TryFinishRestart(out double ratio)
    {
        ratio = double.NaN;
        if (!TryCatchUp(isRunning: true))
        {
            return false;
        }

        X.Restart();
        Y.Restart();
        ratio = _lesson >= Lesson.Weight ? TravelRatio() : ratio;
        if (_lesson != Lesson.Postponed)
        {
            Z.CopyTo(_lessonStart);
        }

        return true;
    }

    /// <summary>Drops what the changes have made untrue.</summary>
    protected abstract Stale Forget(Changes changes);

    /// <summary>Lays the matrix out for the working set. It may give up once the token is cancelled.</summary>
    protected abstract void Pack();

    /// <summary>Finds the steps for the packed matrix, and may give up likewise. Of the sides, only the proposals must survive.</summary>
    protected abstract bool TryMeasure();

    protected virtual Lesson Learn(bool wasCutShort, long steps) => wasCutShort ? Lesson.Discarded : Lesson.Weight;

    protected virtual double TravelRatio() =>
        Travel(_columns.., Spread.Rows) / Travel(.._columns, Spread.Columns);

    /// <summary>Takes the proposals from the whole point.</summary>
    protected virtual void Gather()
    {
        if (Set is null)
        {
            Z[.._columns].CopyTo(X.Proposal);
            Z[_columns..].CopyTo(Y.Proposal);
            return;
        }

        Permutation.Gather(Z[.._columns], ColumnOrder, X.Proposal);
        Permutation.Gather(Z[_columns..], RowOrder, Y.Proposal);
    }

    protected Span<T> Scatter(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> z)
    {
        if (Set is null)
        {
            x.CopyTo(z);
            y.CopyTo(z[_columns..]);
            return z;
        }

        Permutation.Scatter(x, ColumnOrder, z[.._columns]);
        Permutation.Scatter(y, RowOrder, z[_columns..]);
        return z;
    }

    /// <summary>Completes <see cref="FixedPointError"/> from |dx|^2 / tau + |dy|^2 / sigma. Uses up the reflected point.</summary>
    protected double WithCrossTerm(double squares, LinearOperator<T> matrix)
    {
        Context.MultiplyTransposed(matrix, Y.Move, X.Reflected);
        return Math.Sqrt(Math.Abs(squares - (2 * Spread.Columns.Dot<T>(X.Move, X.Reflected, Context.Team))));
    }

    private double Travel(Range entries, Spread side) => side.Distance<T>(Z[entries], LessonStart[entries], Context.Team);

    private Span<T> Proposal() => Scatter(X.Proposal, Y.Proposal, _z);

    private void Require(Stale stale) => _stale = stale > _stale ? stale : _stale;

    private bool TryCatchUp(bool isRunning)
    {
        if (_stale == Stale.Packing)
        {
            Pack();
            if (Context.Cancellation.IsCancellationRequested)
            {
                return false;
            }

            (X.Length, Y.Length) = Set is null ? (X.Length, Y.Length) : (ColumnOrder.Length, RowOrder.Length);
            _stale = Stale.Steps;
            if (isRunning)
            {
                Gather();
            }
        }

        if (_stale == Stale.Steps)
        {
            _stale = TryMeasure() ? Stale.Nothing : Stale.Steps;
        }

        return _stale == Stale.Nothing;
    }
}
