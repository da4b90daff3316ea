namespace HpcSaddle.Solvers;

internal sealed class IdentityOperator<T>(int dimension) : LinearOperator<T>(dimension, dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => x.CopyTo(y);

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => x.CopyTo(y);
}
