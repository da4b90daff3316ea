namespace HpcSaddle.Solvers;

/// <summary>A piecewise quadratic function measured by the sum of weights[i] (x[i] - center[i])^2 / 2.</summary>
internal sealed class DiagonalMetric<T>(ProxFunction<T> function, IPiecewiseQuadratic<T> form, Buffer<T> weights) : GeometricFunction<T>(function)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override double GeometryModulus => Reduction.Range<T>(weights).Min;

    internal override double Divergence(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team) => Bregman.DiagonalDivergence(point, center, weights, team);

    protected override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team) =>
        form.Terms.MetricStep(center, gradient, weights, step, destination, team);
}
