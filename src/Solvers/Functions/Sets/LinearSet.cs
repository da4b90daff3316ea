namespace HpcSaddle.Solvers;

/// <summary>The halfspace normal'x &lt;= level, or the hyperplane that bounds it.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class LinearSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _unitNormal;
    private readonly bool _isHyperplane;
    private T _height;

    internal LinearSet(ReadOnlySpan<T> normal, T level, bool isHyperplane)
        : base(normal.Length)
    {
        (_unitNormal, _isHyperplane) = (new(Dimension), isHyperplane);
        Update(normal, level);
    }

    /// <inheritdoc/>
    public override int ScratchLength => Dimension;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    /// <summary>Replaces the nonzero normal and the level without allocating.</summary>
    public void Update(ReadOnlySpan<T> normal, T level)
    {
        Guard.Length(normal, Dimension);
        Guard.Finite(normal);
        Guard.Finite(level);
        double norm = Reduction.Norm(normal);
        T height = (level.ToDouble() / norm).To<T>();
        if (!T.IsFinite(height))
        {
            Guard.Throw(nameof(normal), "is zero, or too small for the level");
        }

        Projection.Resize<T>(normal, norm, 1, _unitNormal, null);
        _height = height;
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
        return (along * _height.ToDouble()) + Membership.Value<T>(Reduction.Distance(point, scratch[..Dimension]), Math.Max(1, Math.Abs(along)));
    }

    /// <summary>The signed distance to the set with its level multiplied by a factor; 0 inside.</summary>
    private double Excess(ReadOnlySpan<T> point, double factor, WorkerTeam? team) =>
        Math.Max(_isHyperplane ? double.NegativeInfinity : 0, Reduction.Dot(point, _unitNormal, team) - (factor * _height.ToDouble()));
}
