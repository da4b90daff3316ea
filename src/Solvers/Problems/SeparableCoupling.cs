namespace HpcSaddle.Solvers;

/// <summary>
/// A coupling that is a sum f_1(x_1, y_1) + f_2(x_2, y_2) + ... of smooth terms over consecutive blocks. Every method can
/// use it, and <see cref="SpAdmmMethod"/> solves its blocks apart and in parallel.
/// </summary>
/// <remarks>
/// Each member to override serves a range of blocks, and its spans hold the entries of those blocks alone. Several threads
/// may call at once, on different ranges.
/// </remarks>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class SeparableCoupling<T> : Coupling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Null when every block is a pair of scalars.
    private readonly int[]? _xStarts, _yStarts;

    /// <summary>Makes block i the pair of scalars x[i] and y[i].</summary>
    protected SeparableCoupling(int blockCount)
        : base(NonNegative(blockCount), blockCount) => BlockCount = blockCount;

    /// <summary>Gives block i the next xSizes[i] entries of x and the next ySizes[i] entries of y. A size may be 0.</summary>
    protected SeparableCoupling(ReadOnlySpan<int> xSizes, ReadOnlySpan<int> ySizes)
        : this(Starts(xSizes, xSizes.Length, nameof(xSizes)), Starts(ySizes, xSizes.Length, nameof(ySizes)))
    {
    }

    private SeparableCoupling(int[] xStarts, int[] yStarts)
        : base(xStarts[^1], yStarts[^1]) => (_xStarts, _yStarts, BlockCount) = (xStarts, yStarts, xStarts.Length - 1);

    /// <summary>The number of terms.</summary>
    public int BlockCount { get; }

    /// <summary>Where the entries of a range of blocks lie in x.</summary>
    public Range XEntries(Range blocks) => Entries(_xStarts, blocks);

    /// <summary>Where the entries of a range of blocks lie in y.</summary>
    public Range YEntries(Range blocks) => Entries(_yStarts, blocks);

    /// <inheritdoc/>
    public sealed override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
    {
        Check(x, y);
        Guard.Length(gradient, XDimension);
        BlockGradientX(..BlockCount, x, y, gradient);
    }

    /// <inheritdoc/>
    public sealed override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
    {
        Check(x, y);
        Guard.Length(gradient, YDimension);
        BlockGradientY(..BlockCount, x, y, gradient);
    }

    /// <inheritdoc/>
    public sealed override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch)
    {
        Check(x, y);
        return BlockValue(..BlockCount, x, y);
    }

    internal void BlockGradients(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradientX, Span<T> gradientY)
    {
        BlockGradientX(blocks, x, y, gradientX);
        BlockGradientY(blocks, x, y, gradientY);
        Faults?.Watch(nameof(GradientY), gradientY, x, y, YEntries(blocks).Start.Value);
        Faults?.Watch(nameof(GradientX), gradientX, x, y, XEntries(blocks).Start.Value);
    }

    internal bool TrySolve(Range blocks, BlockSide<T> x, BlockSide<T> y)
    {
        bool solved = TrySolveBlocks(blocks, x, y);
        FaultNote? faults = solved ? Faults : null;
        faults?.Watch("TrySolveBlocks, for y,", y.Point, x.Center, y.Center, YEntries(blocks).Start.Value);
        faults?.Watch("TrySolveBlocks, for x,", x.Point, x.Center, y.Center, XEntries(blocks).Start.Value);
        return solved;
    }

    /// <summary>Overwrites the gradient of these blocks' terms with respect to their x.</summary>
    protected abstract void BlockGradientX(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient);

    /// <summary>Overwrites the gradient of these blocks' terms with respect to their y.</summary>
    protected abstract void BlockGradientY(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient);

    /// <summary>The sum of these blocks' terms.</summary>
    protected abstract double BlockValue(Range blocks, ReadOnlySpan<T> x, ReadOnlySpan<T> y);

    /// <summary>
    /// Your own block solver, if you have one. It overwrites each side's <see cref="BlockSide{T}.Point"/> with the saddle
    /// point of these blocks' terms + (x.Penalty/2)|x - x.Center|^2 - (y.Penalty/2)|y - y.Center|^2, under the costs and
    /// sets that the players' blocks put on those entries. To leave a range to the built-in iterative solver, return false
    /// and write nothing.
    /// </summary>
    protected virtual bool TrySolveBlocks(Range blocks, BlockSide<T> x, BlockSide<T> y) => false;

    private static int NonNegative(int blockCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(blockCount);
        return blockCount;
    }

    private static int[] Starts(ReadOnlySpan<int> sizes, int count, string name)
    {
        Guard.Length(sizes, count, name);
        int[] starts = new int[count + 1];
        for (int k = 0; k < count; k++)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(sizes[k], name);
            ArgumentOutOfRangeException.ThrowIfGreaterThan((long)starts[k] + sizes[k], Array.MaxLength, name);
            starts[k + 1] = starts[k] + sizes[k];
        }

        return starts;
    }

    private Range Entries(int[]? starts, Range blocks)
    {
        int first = blocks.Start.GetOffset(BlockCount), end = blocks.End.GetOffset(BlockCount);
        if (first < 0 || first > end || end > BlockCount)
        {
            Guard.Throw(nameof(blocks), "must be a range of the coupling's blocks");
        }

        return starts is null ? first..end : starts[first]..starts[end];
    }

    private void Check(ReadOnlySpan<T> x, ReadOnlySpan<T> y)
    {
        Guard.Length(x, XDimension);
        Guard.Length(y, YDimension);
    }
}
