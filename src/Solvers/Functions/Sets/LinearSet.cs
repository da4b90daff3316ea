namespace HpcSaddle.Solvers;

/// <summary>The halfspace normal'x &lt;= level, the hyperplane that bounds it, or a slab between two such planes.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class LinearSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _unitNormal;
    private readonly bool _isHyperplane;
    private T _floor, _height;

    internal LinearSet(ReadOnlySpan<T> normal, T level, bool isHyperplane)
        : base(normal.Length)
    {
        (_unitNormal, _isHyperplane) = (new(Dimension), isHyperplane);
        Update(normal, level);
    }

    /// <summary>The slab. Its factory does not offer <see cref="Update"/>, which has one level.</summary>
    internal LinearSet(ReadOnlySpan<T> normal, T lower, T upper)
        : base(normal.Length)
    {
        Guard.Interval(lower, upper);
        _unitNormal = new(Dimension);
        Assign(normal, lower, upper);
    }

    /// <inheritdoc/>
    public override int ScratchLength => Dimension;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => (_floor == T.Zero || T.IsInfinity(_floor)) && (_height == T.Zero || T.IsInfinity(_height));

    /// <summary>Replaces the nonzero normal and the level without allocating.</summary>
    public void Update(ReadOnlySpan<T> normal, T level)
    {
        Guard.Finite(level);
        Assign(normal, _isHyperplane ? level : T.NegativeInfinity, level);
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Elementwise.Scale(Excess(point, step.ToDouble(), team).To<T>(), _unitNormal, destination, team);

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double excess = double.PositiveInfinity, last;
        do
        {
            last = Math.Abs(excess);
            excess = Excess(point, 1, team);
            Elementwise.Combine(T.One, point, -excess.To<T>(), _unitNormal, destination, team);
            point = destination;
        }
        while (Membership.ShouldRepeat<T>(Math.Abs(excess), last));
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Value<T>(Math.Abs(Excess(point, 1, null)), Math.Max(1, Reduction.Norm(point)));

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        // The conjugate is finite only along the normal.
        double along = Excess(point, 0, null);
        Elementwise.Scale(along.To<T>(), _unitNormal, scratch[..Dimension]);
        double support = along == 0 ? 0 : along * (along < 0 ? _floor : _height).ToDouble();
        return support + Membership.Value<T>(Reduction.Distance(point, scratch[..Dimension]), Math.Max(1, Math.Abs(along)));
    }

    private void Assign(ReadOnlySpan<T> normal, T lower, T upper)
    {
        Guard.Length(normal, Dimension);
        Guard.Finite(normal);
        double norm = Reduction.Norm(normal);
        T floor = (lower.ToDouble() / norm).To<T>(), height = (upper.ToDouble() / norm).To<T>();
        if (norm == 0 || T.IsFinite(floor) != T.IsFinite(lower) || T.IsFinite(height) != T.IsFinite(upper))
        {
            Guard.Throw(nameof(normal), "is zero, or too small for the level");
        }

        Projection.Resize<T>(normal, norm, 1, _unitNormal, null);
        (_floor, _height) = (floor, height);
    }

    /// <summary>The signed distance to the set with its levels multiplied by a factor; 0 inside.</summary>
    private double Excess(ReadOnlySpan<T> point, double factor, WorkerTeam? team)
    {
        double Level(T level) => T.IsFinite(level) ? factor * level.ToDouble() : level.ToDouble();
        double along = Reduction.Dot(point, _unitNormal, team);
        return along - Math.Max(Level(_floor), Math.Min(along, Level(_height)));
    }
}
