namespace HpcSaddle.Solvers;

/// <summary>The simplex x &gt;= 0, sum x = radius, or a product of such simplices.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class SimplexSet<T> : BlockSet<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal SimplexSet(int dimension, int blockLength, T radius)
        : base(dimension, blockLength, radius)
    {
    }

    /// <inheritdoc/>
    public override int ScratchLength => Dimension;

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.Simplices(point, BlockLength, Radius, destination, scratch, team);

    private protected override double Excess(ReadOnlySpan<T> block) =>
        Math.Max(-Reduction.Range(block).Min, Math.Abs(Reduction.Sum(block) - Radius.ToDouble()));

    private protected override double UnitSupport(ReadOnlySpan<T> block) => Reduction.Range(block).Max;

    private protected override void MinimizeBlock(ReadOnlySpan<T> direction, Span<T> destination) =>
        destination[direction.IndexOf(Reduction.Range(direction).Min.To<T>())] = Radius;
}
