namespace HpcSaddle.Solvers;

/// <summary>Weight times the entropy, or the Kullback-Leibler divergence from a reference, on x &gt;= 0.</summary>
internal sealed class EntropyPenalty<T>(int dimension, EntropyReference<T> reference, T weight)
    : WeightedFunction<T>(dimension, weight, allowsZero: false), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override bool IsSeparable => true;

    private RelativeEntropy<T> Terms => reference.Terms(Weight, 0, Dimension);

    void IEntrywise<T>.Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team)
    {
        if (conjugate)
        {
            Terms.ConjugateProx(point, steps, destination, team);
        }
        else
        {
            Terms.Prox(point, steps, destination, team);
        }
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Terms.ConjugateProx(point, step, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Terms.Prox(point, stepSize, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point) + (Weight.ToDouble() * reference.Total);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Terms.ConjugateValue(point) - (Weight.ToDouble() * reference.Total);
}
