namespace HpcSaddle.Solvers;

/// <summary>
/// A product of cones over blocks of one length, whose conjugate is the product of their polars. Membership is judged by the
/// projection: what it removes is the distance to the cone, and what it leaves is the distance to the polar.
/// </summary>
internal abstract class ConeSet<T>(int dimension, int blockLength) : ProxFunction<T>(dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public sealed override bool HasConjugateValue => true;

    /// <summary>One vector for the projection, which is followed by the kernel's own scratch.</summary>
    public override int ScratchLength => Dimension;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => true;

    private protected override int GroupLength => blockLength;

    protected sealed override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Span<T> gaps = scratch[..Dimension];
        ProxCore(point, T.One, gaps, scratch[Dimension..], null);
        Elementwise.Combine(T.One, point, -T.One, gaps, gaps);
        return Judge(point, gaps);
    }

    protected sealed override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        ProxCore(point, T.One, scratch[..Dimension], scratch[Dimension..], null);
        return Judge(point, scratch[..Dimension]);
    }

    private double Judge(ReadOnlySpan<T> point, ReadOnlySpan<T> gaps)
    {
        double value = 0;
        for (int start = 0; start < Dimension; start += blockLength)
        {
            double size = Math.Max(1, Reduction.Norm(point.Slice(start, blockLength)));
            value += Membership.Value<T>(Reduction.Norm(gaps.Slice(start, blockLength)), size);
        }

        return value;
    }
}
