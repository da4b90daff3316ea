namespace HpcSaddle.Solvers;

/// <summary>f(x) + linear'x.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class TiltedFunction<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ProxFunction<T> _inner;
    private readonly Buffer<T> _linear;

    internal TiltedFunction(ProxFunction<T> inner, ReadOnlySpan<T> linear)
        : base(inner.Dimension)
    {
        (_inner, _linear, ScratchLength) = (inner, new(Dimension), checked(Dimension + inner.ScratchLength));
        UpdateLinear(linear);
    }

    /// <summary>The linear term.</summary>
    public ReadOnlySpan<T> Linear => _linear;

    /// <inheritdoc/>
    public override int ScratchLength { get; }

    /// <inheritdoc/>
    public override bool HasConjugateValue => _inner.HasConjugateValue;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => _inner.CanMinimizeLinear;

    /// <inheritdoc/>
    public override double StrongConvexity => _inner.StrongConvexity;

    internal override double ConjugateStrongConvexity => _inner.ConjugateStrongConvexity;

    internal override bool IsSeparable => _inner.IsSeparable;

    internal override bool IsEuclidean => _inner.IsEuclidean;

    internal override double GeometryModulus => _inner.GeometryModulus;

    /// <summary>Replaces the linear term without allocating.</summary>
    public void UpdateLinear(ReadOnlySpan<T> linear)
    {
        Guard.Length(linear, Dimension);
        Guard.Finite(linear);
        linear.CopyTo(_linear);
    }

    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        _inner.MirrorStep(center, Plus(gradient, T.One, scratch, team), step, destination, scratch[Dimension..], team);

    internal override double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team) => _inner.Divergence(point, center, team);

    internal override void MoveInside(Span<T> point) => _inner.MoveInside(point);

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        _inner.Apply(Plus(point, -stepSize, destination, team), stepSize, destination, scratch, team);

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => _inner.Value(point, scratch) + Reduction.Dot(point, Linear);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        _inner.ConjugateValue(Plus(point, -T.One, scratch, null), scratch[Dimension..]);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        _inner.MinimizeLinear(Plus(direction, T.One, scratch, null), destination, scratch[Dimension..]);

    private Span<T> Plus(ReadOnlySpan<T> vector, T multiple, Span<T> room, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, vector, multiple, Linear, room[..Dimension], team);
        return room[..Dimension];
    }
}
