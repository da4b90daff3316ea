namespace HpcSaddle.Solvers;

/// <summary>The loss max(0, 1 - margin).</summary>
internal sealed class HingePenalty<T>(ReadOnlySpan<T> labels, T weight) : MarginLoss<T>(labels, weight), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void IEntrywise<T>.Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team)
    {
        steps.Check(point.Length);
        if (conjugate)
        {
            Margins<T>.Map(new HingeLoss<T>.ConjugateProximity(steps, Weight), point, Labels, destination, team);
        }
        else
        {
            Margins<T>.Map(new HingeLoss<T>.Proximity(steps, Weight), point, Labels, destination, team);
        }
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.HingeConjugate(point, step, Weight, Labels, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.Hinge(point, Times(Weight, stepSize), Labels, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * Margins<T>.Sum(default(HingeLoss<T>.Value), point, Labels);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Margins<T>.Sum(new HingeLoss<T>.ConjugateValue(Weight), point, Labels);
}
