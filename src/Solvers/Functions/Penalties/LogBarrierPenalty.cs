namespace HpcSaddle.Solvers;

/// <summary>-Weight sum log x, whose conjugate is Weight sum (log Weight - 1 - log(-y)).</summary>
internal sealed class LogBarrierPenalty<T>(int dimension, T weight) : WeightedFunction<T>(dimension, weight, allowsZero: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override bool IsSeparable => true;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Formula.Map(new Barrier<T>.Proximity(Times(Weight, step), -T.One), point, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.LogBarrier(point, Times(Weight, stepSize), destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * Formula.Sum(new Barrier<T>.Value(T.One), point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * ((Dimension * (Math.Log(Weight.ToDouble()) - 1)) + Formula.Sum(new Barrier<T>.Value(-T.One), point));
}
