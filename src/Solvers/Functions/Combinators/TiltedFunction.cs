namespace HpcSaddle.Solvers;

/// <summary>f(x) + linear'x.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class TiltedFunction<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _linear;

    internal TiltedFunction(ProxFunction<T> inner, ReadOnlySpan<T> linear)
        : base(inner.Dimension)
    {
        Inner = inner;
        ScratchLength = ScratchAround(inner, vectors: 2);
        _linear = new(linear.Length);
        UpdateLinear(linear);
    }

    /// <summary>The linear term.</summary>
    public ReadOnlySpan<T> Linear => _linear;

    /// <inheritdoc/>
    public override int ScratchLength { get; }

    /// <inheritdoc/>
    public override bool HasConjugateValue => Inner.HasConjugateValue;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => Inner.CanMinimizeLinear;

    /// <inheritdoc/>
    public override double StrongConvexity => Inner.StrongConvexity;

    internal override ProxFunction<T> Inner { get; }

    internal override bool? IsSet => Membership.IsSetOnceTilted(Inner, conjugate: false, Linear);

    /// <summary>Replaces the linear term without allocating.</summary>
    public void UpdateLinear(ReadOnlySpan<T> linear)
    {
        Guard.Length(linear, Dimension);
        Guard.Finite(linear);
        linear.CopyTo(_linear);
    }

    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Inner.MirrorStep(center, Plus(gradient, T.One, scratch, team), step, destination, scratch[Dimension..], team);

    internal override void Tie(Span<T> values, bool toLargest = false) => Inner.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        ApplyMoved(Inner, conjugate, Linear, shifts: conjugate, point, steps, destination, scratch, team);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Inner.ApplyConjugate(Plus(point, -T.One, destination, team), step, destination, scratch, team);
        Plus(destination, T.One, destination, team);
    }

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Inner.Apply(Plus(point, -stepSize, destination, team), stepSize, destination, scratch, team);

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Inner.Value(point, scratch) + Reduction.Dot(point, Linear);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Shifted(Inner, conjugate: true, point, Linear, scratch);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        Inner.MinimizeLinear(Plus(direction, T.One, scratch, null), destination, scratch[Dimension..]);

    private Span<T> Plus(ReadOnlySpan<T> vector, T multiple, Span<T> room, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, vector, multiple, Linear, room[..Dimension], team);
        return room[..Dimension];
    }
}
