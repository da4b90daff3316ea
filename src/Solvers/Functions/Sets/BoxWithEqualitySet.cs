namespace HpcSaddle.Solvers;

/// <summary>The set lower &lt;= x &lt;= upper, normal'x = level. It has a conjugate and a linear oracle if the bounds are finite.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class BoxWithEqualitySet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Bounds<T> _bounds;
    private readonly Buffer<T> _normal;
    private T _level;

    internal BoxWithEqualitySet(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> normal, T level)
        : base(lower.Length)
    {
        (_bounds, _normal) = (Bounds<T>.Free(Dimension), new(Dimension));
        Update(lower, upper, normal, level);
    }

    /// <inheritdoc/>
    public override int ScratchLength => Dimension;

    /// <inheritdoc/>
    public override bool HasConjugateValue => _bounds.IsFinite;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => _bounds.IsFinite;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => _level == T.Zero && _bounds.Indicator.IsHomogeneous(Dimension);

    private BoxSlice<T> Slice => new() { Normal = new(_normal, T.Zero), Lower = _bounds.LowerTerms, Upper = _bounds.UpperTerms, Level = _level };

    /// <summary>Replaces the data without allocating. If the set would be empty it throws and keeps the old data.</summary>
    public void Update(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> normal, T level)
    {
        Guard.Length(lower, Dimension);
        Guard.Length(upper, Dimension);
        Guard.Length(normal, Dimension);
        Guard.Finite(normal);
        new BoxSlice<T> { Normal = normal, Lower = lower, Upper = upper, Level = level }.Check(Dimension, nameof(level), null);
        _bounds.Update(lower, upper);
        normal.CopyTo(_normal);
        _level = level;
    }

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Slice.Project(point, destination, team);

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Elementwise.Multiply(point, _normal, scratch[..Dimension]);
        double excess = Math.Abs(Reduction.Sum<T>(scratch[..Dimension]) - _level.ToDouble());
        return _bounds.Indicator.Value(point) + Membership.Value<T>(excess, Reduction.L1Norm<T>(scratch[..Dimension]));
    }

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Span<T> best = scratch[..Dimension];
        Elementwise.Scale(-T.One, point, best);
        MinimizeLinearCore(best, best, default);
        return Reduction.Dot(point, best);
    }

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch)
    {
        if (!_bounds.IsFinite)
        {
            throw new NotSupportedException("A box with an equality has a conjugate and a linear oracle only if its bounds are finite.");
        }

        Slice.MinimizeLinear(direction, destination);
    }
}
