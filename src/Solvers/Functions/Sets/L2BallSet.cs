namespace HpcSaddle.Solvers;

/// <summary>The ball |x| &lt;= radius, or a product of such balls.</summary>
internal sealed class L2BallSet<T>(int dimension, int blockLength, T radius) : BlockSet<T>(dimension, blockLength, radius)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.L2Balls(point, BlockLength, Radius, destination, team);

    private protected override double Excess(ReadOnlySpan<T> block) => Reduction.Norm(block) - Radius.ToDouble();

    private protected override double UnitSupport(ReadOnlySpan<T> block) => Reduction.Norm(block);

    private protected override void MinimizeBlock(ReadOnlySpan<T> direction, Span<T> destination)
    {
        double norm = Reduction.Norm(direction);
        if (norm != 0)
        {
            Projection.Resize(direction, norm, -Radius.ToDouble(), destination, null);
        }
    }
}
