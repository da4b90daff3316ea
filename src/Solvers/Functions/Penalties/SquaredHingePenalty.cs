namespace HpcSaddle.Solvers;

/// <summary>The loss max(0, 1 - margin)^2, whose curvature is at most 2.</summary>
internal sealed class SquaredHingePenalty<T>(ReadOnlySpan<T> labels, T weight) : MarginLoss<T>(labels, weight), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double ConjugateStrongConvexity => 0.5 / Weight.ToDouble();

    void IEntrywise<T>.Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team)
    {
        steps.Check(point.Length);
        if (conjugate)
        {
            Margins<T>.Map(new SquaredHingeLoss<T>.ConjugateProximity(steps, Weight), point, Labels, destination, team);
        }
        else
        {
            Margins<T>.Map(new SquaredHingeLoss<T>.Proximity(steps, Weight), point, Labels, destination, team);
        }
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Margins<T>.Map(new SquaredHingeLoss<T>.ConjugateProximity(step, Weight), point, Labels, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Margins<T>.Map(new SquaredHingeLoss<T>.Proximity(stepSize, Weight), point, Labels, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * Margins<T>.Sum(default(SquaredHingeLoss<T>.Value), point, Labels);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Margins<T>.Sum(new SquaredHingeLoss<T>.ConjugateValue(Weight), point, Labels);
}
