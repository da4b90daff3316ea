namespace HpcSaddle.Solvers;

/// <summary>A simplex, or a product of them, measured by relative entropy.</summary>
internal sealed class EntropySimplex<T>(SimplexSet<T> set) : GeometricFunction<T>(set)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the uniform point that is mixed into a start with a zero entry.</summary>
    private const double UniformShare = 0.01;

    internal override double GeometryModulus => set.Radius > T.Zero ? 1 / set.Radius.ToDouble() : 1;

    internal override double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team) => Bregman.EntropyDivergence(point, center, team);

    internal override void MoveInside(Span<T> point)
    {
        if (Reduction.Range<T>(point).Min <= 0)
        {
            Elementwise.Scale((1 - UniformShare).To<T>(), point, point, null, (UniformShare / set.BlockLength).To<T>() * set.Radius);
        }
    }

    protected override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team) =>
        Bregman.EntropySimplices(center, gradient, step, set.BlockLength, set.Radius, destination, team);
}
