namespace HpcSaddle.Solvers;

/// <summary>Weight times the sum of slope x - counts[i] log x. No counts stand for ones, and a slope of 0 gives the log barrier.</summary>
internal sealed class PoissonPenalty<T>(int dimension, T weight, T slope, ReadOnlySpan<T> counts)
    : WeightedFunction<T>(dimension, weight, allowsZero: false), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _counts = new(counts);

    internal override bool IsSeparable => true;

    internal override bool? IsSet => slope == T.Zero && HasNoLogarithm;

    internal override bool? ConjugateIsSet => HasNoLogarithm;

    private bool HasNoLogarithm => _counts.Length > 0 && Reduction.MaxNorm<T>(_counts) == 0;

    private PoissonLoss<T> Terms => new() { Counts = new(_counts, T.One), Scale = Weight, Slope = Weight * slope };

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

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);
}
