namespace HpcSaddle.Solvers;

/// <summary>Weight max |x[i]|, the conjugate of the L1 ball whose radius is the weight.</summary>
internal sealed class MaxNormPenalty<T>(int dimension, T weight) : WeightedFunction<T>(dimension, weight, allowsZero: true)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => Dimension;

    internal override bool? ConjugateIsSet => true;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.L1Ball(point, Weight, destination, scratch, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.MaxNorm(point, Times(Weight, stepSize), destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Weight.ToDouble() * Reduction.MaxNorm(point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Value<T>(Reduction.L1Norm(point) - Weight.ToDouble(), Weight.ToDouble());
}
