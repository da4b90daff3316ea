namespace HpcSaddle.Solvers;

/// <summary>
/// One player's constraints in SP-ADMM: the copy of its variables that meets them, and the multiplier that ties the two.
/// That multiplier is kept as A'n, where n is the constraints' own multipliers over the penalty. So a projection is a step
/// in n, and the penalty times n certifies the point.
/// </summary>
internal abstract class GlobalSet<T>(Player<T> player, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _scaled = new(player.MultiplierCount), _center = new(player.Dimension), _term = new(player.Dimension);
    private readonly Buffer<T> _epochPoint = new(player.Dimension), _epochPull = new(player.Dimension);

    // A'n, now and one step ago.
    private Buffer<T> _pull = new(player.Dimension), _lastPull = new(player.Dimension);

    public double Penalty { get; set; }

    /// <summary>The copy less the scaled multiplier: where the penalty pulls the blocks.</summary>
    public ReadOnlySpan<T> Center => _center;

    protected PlayerOperator<T> Operator { get; } = new(player, context, context.Everywhere);

    protected SolveContext Context { get; } = context;

    /// <summary>n.</summary>
    protected Span<T> Scaled => _scaled;

    public static GlobalSet<T> For(Player<T> player, SolveContext context) =>
        (ProjectedSet<T>.IsExact(player) ? null : FactoredSet<T>.TryCreate(player, context)) ?? new ProjectedSet<T>(player, context);

    /// <summary>Takes in the constraints' matrices.</summary>
    public abstract void Prepare();

    /// <summary>Finishes what <see cref="Prepare"/> left for the first step. False means a pause.</summary>
    public virtual bool TryGetReady() => true;

    public void Start(ReadOnlySpan<T> point, ReadOnlySpan<T> multipliers)
    {
        Elementwise.Scale((1 / Penalty).To<T>(), multipliers, Scaled, Context.Team);
        Pull(_pull);
        Elementwise.Combine(T.One, point, -T.One, _pull, _center, Context.Team);
        Begin(point);
    }

    /// <summary>Moves the copy and the multiplier after the blocks have moved to the point.</summary>
    public void Update(ReadOnlySpan<T> point, Span<T> multipliers)
    {
        Elementwise.Scale(Penalty.To<T>(), Project(point), multipliers, Context.Team);
        (_pull, _lastPull) = (_lastPull, _pull);
        Pull(_pull);

        // The new copy is point + lastPull - pull.
        Elementwise.Combine(T.One, point, T.One, _lastPull, (-2.0).To<T>(), _pull, _center, Context.Team);
    }

    public void MarkEpoch(ReadOnlySpan<T> point)
    {
        point.CopyTo(_epochPoint);
        _pull.Span.CopyTo(_epochPull);
    }

    /// <summary>How far the scaled multiplier has moved since the mark, over how far the point has; NaN if both are within rounding.</summary>
    public double EpochRatio(ReadOnlySpan<T> point)
    {
        Spread spread = Operator.Spread;
        double pull = spread.Distance<T>(_pull, _epochPull, Context.Team), move = spread.Distance(point, _epochPoint, Context.Team);
        double size = spread.Norm<T>(_pull, Context.Team) + spread.Norm(point, Context.Team);
        return pull + move > 16 * Precision.Epsilon<T>() * size ? pull / move : double.NaN;
    }

    /// <summary>Changes the penalty, and keeps the copy and the unscaled multiplier.</summary>
    public virtual void ScalePenalty(double factor)
    {
        T inverse = (1 / factor).To<T>();
        Penalty *= factor;
        Elementwise.Combine(T.One, _center, T.One - inverse, _pull, _center, Context.Team);
        Elementwise.Scale(inverse, _pull, _pull, Context.Team);
        Elementwise.Scale(inverse, Scaled, Scaled, Context.Team);
    }

    /// <summary>Rebuilds any further state from the starting point and <see cref="Scaled"/>.</summary>
    protected virtual void Begin(ReadOnlySpan<T> point)
    {
    }

    /// <summary>Moves n so that point + A'(old n - n) is the projection of point + A'(old n). Gives the n to report.</summary>
    protected abstract ReadOnlySpan<T> Project(ReadOnlySpan<T> point);

    private void Pull(Span<T> pull)
    {
        if (Operator.Player.ConstraintSpan is [{ Matrix: IdentityOperator<T> }])
        {
            Scaled.CopyTo(pull);
            return;
        }

        pull.Clear();
        Operator.AddTransposed(Scaled, pull, _term);
    }
}
