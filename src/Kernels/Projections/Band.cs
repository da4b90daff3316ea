namespace HpcSaddle.Kernels;

/// <summary>
/// Splits the y of a <see cref="ThresholdSearch{T, TSign}"/> in one pass. For a threshold between Low and High, the entries
/// above High matter only through their count and their sum, so just those between the two are kept for the search.
/// </summary>
internal ref struct Band<T, TSign> : IWide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSign : struct, ISignRule
{
    /// <summary>Lanes add up this many vectors before the sum moves to a compensated double.</summary>
    private const int ChunkVectors = 32;

    public ReadOnlySpan<T> Point;

    /// <summary>As long as the point. It receives the kept y.</summary>
    public Span<T> Scratch;
    public T Pivot, Low, High;

    /// <summary>The number of kept entries.</summary>
    public int Length;
    public Settled Above;

    [MethodImpl(Compile.Hot)]
    public void Run<V>()
        where V : struct, ILanes<V, T>
    {
        Guard.AtLeast<T>(Scratch, Point.Length);
        Band<T, TSign> band = this;
        nuint i = 0, kept = 0, width = (nuint)V.Count, whole = (nuint)(Point.Length & -V.Count);
        double sum = 0, lost = 0;
        int count = 0;
        while (i < whole)
        {
            V heights = default;
            for (nuint end = Math.Min(i + (ChunkVectors * width), whole); i < end; i += width)
            {
                Cache.ReadAhead(band.Point, i);
                band.Take(i, ref heights, ref count, ref kept);
            }

            double chunk = V.Sum(heights).ToDouble() + lost, total = sum + chunk;
            (lost, sum) = (chunk - (total - sum), total);
        }

        OneLane<T> rest = default;
        for (; i < (nuint)Point.Length; i++)
        {
            band.Take(i, ref rest, ref count, ref kept);
        }

        (Length, Above) = ((int)kept, new(High.ToDouble(), count, sum + (lost + OneLane<T>.Sum(rest).ToDouble())));
    }

    [MethodImpl(Compile.Inline)]
    private readonly void Take<V>(nuint i, ref V heights, ref int count, ref nuint kept)
        where V : struct, ILanes<V, T>
    {
        V y = TSign.Height<T, V>(V.Load(Point, i)) - V.Broadcast(Pivot), low = V.Broadcast(Low), high = V.Broadcast(High);
        heights += V.Max(default, y - high);
        count += V.CountGreater(y, high);
        kept += V.StoreGreater(V.IfGreater(y, high, low, y), low, Scratch, kept);
    }
}

/// <summary>The entries above a level: how many they are, and the sum of their heights above it. The default is none.</summary>
internal readonly record struct Settled(double Level, int Count, double Heights)
{
    /// <summary>The sum of their heights above a lower threshold.</summary>
    [MethodImpl(Compile.Inline)]
    public double HeightsAbove(double threshold) => Heights + (Count * (Level - threshold));
}
