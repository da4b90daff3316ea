namespace HpcSaddle.Solvers;

/// <summary>The closure of y exp(x / y) &lt;= z, y &gt; 0, over every three variables.</summary>
internal sealed class ExponentialConeSet<T>(int dimension) : ConeSet<T>(dimension, 3)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.PolarExponentialCone(point, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.ExponentialCone(point, destination, team);
}
