namespace HpcSaddle.Solvers;

/// <summary>Weight f(x), whose conjugate is Weight f*(y / Weight).</summary>
internal sealed class ScaledFunction<T>(ProxFunction<T> inner, T weight) : WeightedFunction<T>(inner.Dimension, weight, allowsZero: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } = ScratchAround(inner);

    public override bool HasConjugateValue => inner.HasConjugateValue;

    public override double StrongConvexity => Weight.ToDouble() * inner.StrongConvexity;

    internal override double ConjugateStrongConvexity => inner.ConjugateStrongConvexity / Weight.ToDouble();

    internal override ProxFunction<T> Inner => inner;

    internal override bool? IsSet => inner.IsSet;

    internal override bool? ConjugateIsSet => inner.ConjugateIsSet;

    internal override void Tie(Span<T> values, bool toLargest = false) => inner.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        T unit = conjugate ? Weight : T.One;
        Elementwise.Scale(conjugate ? T.One / Weight : Weight, steps, scratch[..Dimension], team);
        Elementwise.Scale(T.One / unit, point, destination, team);
        inner.ApplyEach(conjugate, destination, scratch[..Dimension], destination, scratch[Dimension..], team);
        Elementwise.Scale<T>(unit, destination, destination, team);
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Scale(T.One / Weight, point, destination, team);
        inner.ApplyConjugate(destination, Times(T.One / Weight, step), destination, scratch, team);
        Elementwise.Scale(Weight, destination, destination, team);
    }

    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        inner.MirrorStep(center, Divided(gradient, scratch), Times(Weight, step), destination, scratch[Dimension..], team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        inner.Apply(point, Times(Weight, stepSize), destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Weight.ToDouble() * inner.Value(point, scratch);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * inner.ConjugateValue(Divided(point, scratch), scratch[Dimension..]);

    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        inner.MinimizeLinear(Divided(direction, scratch), destination, scratch[Dimension..]);

    private Span<T> Divided(ReadOnlySpan<T> slope, Span<T> scratch)
    {
        Elementwise.Scale(T.One / Weight, slope, scratch[..Dimension]);
        return scratch[..Dimension];
    }
}
