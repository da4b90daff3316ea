namespace HpcSaddle.Solvers;

/// <summary>Weight sum |x[i + 1] - x[i]|.</summary>
internal sealed class TotalVariationPenalty<T>(int dimension, T weight) : WeightedFunction<T>(dimension, weight, allowsZero: true)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } =
        Guard.Fits(TotalVariation<T>.ScratchLength(dimension), nameof(dimension), "entries of scratch");

    internal override bool? IsSet => Weight == T.Zero || Dimension < 2;

    internal override bool? ConjugateIsSet => true;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        TotalVariation<T>.ConjugateProx(point, Weight.ToDouble(), destination, scratch);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        TotalVariation<T>.Prox(point, Weight.ToDouble() * stepSize.ToDouble(), destination, scratch);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Weight.ToDouble() * TotalVariation<T>.Value(point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        (double largest, double whole) = TotalVariation<T>.PartialSums(point, 0);
        return Membership.Value<T>(Math.Max(largest - Weight.ToDouble(), Math.Abs(whole)), Weight.ToDouble());
    }
}
