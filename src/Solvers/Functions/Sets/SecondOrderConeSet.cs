namespace HpcSaddle.Solvers;

/// <summary>
/// The cone |x| &lt;= t over blocks (t, x), or the rotated one, |x|^2 &lt;= 2 u v with u, v &gt;= 0, over blocks (u, v, x). The
/// conjugate of either is the set of its negatives.
/// </summary>
internal sealed class SecondOrderConeSet<T>(int dimension, int blockLength, bool isRotated) : ProxFunction<T>(dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override bool HasConjugateValue => true;

    public int BlockLength => blockLength;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => true;

    /// <summary>Cones of this kind and length, on another number of variables.</summary>
    public SecondOrderConeSet<T> Repeated(int length) => new(length, blockLength, isRotated);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Scale(-T.One, point, destination, team);
        ProxCore(destination, step, destination, scratch, team);
        Elementwise.Scale(-T.One, destination, destination, team);
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Batch.Run(new SecondOrderBlocks<T>(isRotated), point, blockLength, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Contains(point, sign: 1);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Contains(point, sign: -1);

    private double Contains(ReadOnlySpan<T> point, int sign)
    {
        double value = 0;
        for (int start = 0; start < Dimension; start += blockLength)
        {
            (double height, double norm) = Measure(point.Slice(start, blockLength));
            value += Membership.Value<T>(norm - (sign * height), Math.Max(1, sign * height));
        }

        return value;
    }

    /// <summary>A block's part along the cone's axis, and the norm of the rest.</summary>
    private (double Height, double Norm) Measure(ReadOnlySpan<T> block)
    {
        if (!isRotated)
        {
            return (block[0].ToDouble(), Reduction.Norm(block[1..]));
        }

        double u = block[0].ToDouble() / Math.Sqrt(2), v = block[1].ToDouble() / Math.Sqrt(2);
        return (u + v, double.Hypot(u - v, Reduction.Norm(block[2..])));
    }
}
