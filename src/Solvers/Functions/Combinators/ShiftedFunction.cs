namespace HpcSaddle.Solvers;

/// <summary>f(x - offset): the function moved by the offset.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class ShiftedFunction<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _offset;

    internal ShiftedFunction(ProxFunction<T> inner, ReadOnlySpan<T> offset)
        : base(inner.Dimension)
    {
        Inner = inner;
        ScratchLength = ScratchAround(inner);
        _offset = new(offset.Length);
        UpdateOffset(offset);
    }

    /// <summary>The offset.</summary>
    public ReadOnlySpan<T> Offset => _offset;

    /// <inheritdoc/>
    public override int ScratchLength { get; }

    /// <inheritdoc/>
    public override bool HasConjugateValue => Inner.HasConjugateValue;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => Inner.CanMinimizeLinear;

    /// <inheritdoc/>
    public override double StrongConvexity => Inner.StrongConvexity;

    internal override ProxFunction<T> Inner { get; }

    internal override bool? ConjugateIsSet => Membership.IsSetOnceTilted(Inner, conjugate: true, Offset);

    /// <summary>Replaces the offset without allocating.</summary>
    public void UpdateOffset(ReadOnlySpan<T> offset)
    {
        Guard.Length(offset, Dimension);
        Guard.Finite(offset);
        offset.CopyTo(_offset);
    }

    internal override void Tie(Span<T> values, bool toLargest = false) => Inner.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        ApplyMoved(Inner, conjugate, Offset, shifts: !conjugate, point, steps, destination, scratch, team);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, point, -step, Offset, destination, team);
        Inner.ApplyConjugate(destination, step, destination, scratch, team);
    }

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, point, -T.One, Offset, destination, team);
        Inner.Apply(destination, stepSize, destination, scratch, team);
        Elementwise.Combine(T.One, destination, T.One, Offset, destination, team);
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Shifted(Inner, conjugate: false, point, Offset, scratch);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Inner.ConjugateValue(point, scratch) + Reduction.Dot(point, Offset);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch)
    {
        Inner.MinimizeLinear(direction, destination, scratch);
        Elementwise.Combine(T.One, destination, T.One, Offset, destination);
    }
}
