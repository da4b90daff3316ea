namespace HpcSaddle.Solvers;

/// <summary>The loss log(1 + exp(-margin)), whose curvature is at most 1/4.</summary>
internal sealed class LogisticPenalty<T>(ReadOnlySpan<T> labels, T weight) : MarginLoss<T>(labels, weight), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double ConjugateStrongConvexity => 4 / Weight.ToDouble();

    void IEntrywise<T>.Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team)
    {
        steps.Check(point.Length);
        Margins<T>.Map(new LogisticLoss<T>.EachProximity(conjugate, steps, Weight), point, Labels, destination, team);
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.LogisticConjugate(point, step, Weight, Labels, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.Logistic(point, Times(Weight, stepSize), Labels, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * Margins<T>.Sum(default(LogisticLoss<T>.Value), point, Labels);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Margins<T>.Sum(new LogisticLoss<T>.ConjugateValue(Weight), point, Labels);
}
