namespace HpcSaddle.Solvers;

/// <summary>The ball sum |x| &lt;= radius, or a product of such balls.</summary>
internal sealed class L1BallSet<T>(int dimension, int blockLength, T radius) : BlockSet<T>(dimension, blockLength, radius)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => Dimension;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.L1Balls(point, BlockLength, Radius, destination, scratch, team);

    private protected override double Excess(ReadOnlySpan<T> block) => Reduction.L1Norm(block) - Radius.ToDouble();

    private protected override double UnitSupport(ReadOnlySpan<T> block) => Reduction.MaxNorm(block);

    private protected override void MinimizeBlock(ReadOnlySpan<T> direction, Span<T> destination)
    {
        (double min, double max) = Reduction.Range(direction);
        destination[direction.IndexOf((max > -min ? max : min).To<T>())] = max > -min ? -Radius : Radius;
    }
}
