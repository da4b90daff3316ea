namespace HpcSaddle.Solvers;

/// <summary>A function with its own mirror step and divergence. Everything else, the Euclidean prox included, is unchanged.</summary>
internal abstract class GeometricFunction<T>(ProxFunction<T> inner) : ProxFunction<T>(inner.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => inner.ScratchLength;

    internal override ProxFunction<T> Inner => inner;

    internal override bool IsEuclidean => false;

    internal override void Tie(Span<T> values, bool toLargest = false) => inner.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        inner.ApplyEach(conjugate, point, steps, destination, scratch, team);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        inner.ApplyConjugate(point, step, destination, scratch, team);

    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (step > T.Zero && T.IsFinite(step))
        {
            Step(center, gradient, step, destination, team);
        }
        else
        {
            destination.Fill(T.NaN);
        }
    }

    /// <summary>The mirror step, for a positive and finite step size.</summary>
    protected abstract void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        inner.Apply(point, stepSize, destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => inner.Value(point, scratch);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => inner.ConjugateValue(point, scratch);

    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        inner.MinimizeLinear(direction, destination, scratch);
}
