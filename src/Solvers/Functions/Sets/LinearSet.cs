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

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double excess = Reduction.Dot(point, _unitNormal, team) - _height.ToDouble();
        Elementwise.Combine(T.One, point, -(_isHyperplane ? excess : Math.Max(0, excess)).To<T>(), _unitNormal, destination, team);
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double excess = Reduction.Dot(point, _unitNormal) - _height.ToDouble();
        return Membership.Value<T>(_isHyperplane ? Math.Abs(excess) : excess, Math.Max(1, Reduction.Norm(point)));
    }

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        // The conjugate is finite only along the normal.
        double along = Reduction.Dot(point, _unitNormal);
        along = _isHyperplane ? along : Math.Max(0, along);
        Elementwise.Scale(along.To<T>(), _unitNormal, scratch[..Dimension]);
        return (along * _height.ToDouble()) + Membership.Value<T>(Reduction.Distance(point, scratch[..Dimension]), Math.Max(1, Math.Abs(along)));
    }
}
