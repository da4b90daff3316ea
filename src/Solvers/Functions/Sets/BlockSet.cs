namespace HpcSaddle.Solvers;

/// <summary>A product of sets with one radius, each over the same number of consecutive variables; often just one set.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class BlockSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected BlockSet(int dimension, int blockLength, T radius)
        : base(dimension)
    {
        Guard.Blocks(dimension, blockLength);
        BlockLength = blockLength;
        UpdateRadius(radius);
    }

    /// <summary>The number of variables in each set.</summary>
    public int BlockLength { get; }

    /// <summary>The radius of each ball, or the sum of each simplex.</summary>
    public T Radius { get; private set; }

    /// <inheritdoc/>
    public sealed override bool HasConjugateValue => true;

    /// <inheritdoc/>
    public sealed override bool CanMinimizeLinear => true;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => Radius == T.Zero;

    private protected override int GroupLength => BlockLength;

    /// <summary>Replaces the radius without allocating.</summary>
    public void UpdateRadius(T radius)
    {
        Guard.NonNegative(radius);
        Radius = radius;
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double excess = 0;
        for (int start = 0; start < Dimension; start += BlockLength)
        {
            excess = Math.Max(excess, Excess(point.Slice(start, BlockLength)));
        }

        return Membership.Value<T>(excess, Radius.ToDouble());
    }

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = 0;
        for (int start = 0; start < Dimension; start += BlockLength)
        {
            sum += UnitSupport(point.Slice(start, BlockLength));
        }

        return Radius.ToDouble() * sum;
    }

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch)
    {
        destination.Clear();
        for (int start = 0; start < Dimension; start += BlockLength)
        {
            MinimizeBlock(direction.Slice(start, BlockLength), destination.Slice(start, BlockLength));
        }
    }

    /// <summary>How far a block is outside its set, in the units of the radius.</summary>
    private protected abstract double Excess(ReadOnlySpan<T> block);

    /// <summary>The largest block'x over the set of radius 1.</summary>
    private protected abstract double UnitSupport(ReadOnlySpan<T> block);

    /// <summary>Writes the nonzeros of a minimiser of direction'x over one set.</summary>
    private protected abstract void MinimizeBlock(ReadOnlySpan<T> direction, Span<T> destination);
}
