namespace HpcSaddle.Kernels;

/// <summary>
/// Finds the t at which the sum of max(y[i] - t, 0) equals the radius, where y[i] is point[i] - Pivot, or
/// |point[i]| - Pivot. Michelot's step, t += (that sum - radius) / (the count of y[i] above t), is Newton's method on a
/// convex function, so it approaches from below and each pass keeps only the entries that are still above t.
/// </summary>
/// <remarks>
/// The answer is Threshold + Correction, left unadded so that the rounding of t is not multiplied by the count.
/// </remarks>
internal ref struct ThresholdSearch<T, TSign> : IWide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSign : struct, ISignRule
{
    /// <summary>Lanes add up this many vectors before the sum moves to a compensated double: the rounding of ties all goes one way.</summary>
    private const int ChunkVectors = 64;

    /// <summary>Dropping entries from a list this short costs more than reading them again.</summary>
    private const int ShortLength = 64;

    /// <summary>Passes allowed beyond those that drop entries; they mend an overshoot from rounding or from a hint.</summary>
    private const int MaxRepairs = 6;

    public ReadOnlySpan<T> Point;

    /// <summary>As long as the point.</summary>
    public Span<T> Scratch;

    /// <summary>The floor is below the answer and below the largest y. The threshold starts at or above the floor.</summary>
    public T Radius, Pivot, Floor, Threshold, Correction;

    /// <summary>A power of two that multiplies the heights before they are added, so that their sum cannot overflow.</summary>
    public T Unit;

    /// <summary>Entries that were left out of the point for being above the answer. They need a unit of 1.</summary>
    public Settled Settled;

    [MethodImpl(Compile.Hot)]
    public void Run<V>()
        where V : struct, ILanes<V, T>
    {
        Guard.AtLeast<T>(Scratch, Point.Length);

        // The entries past the last whole vector stay in a register, so that no pass has a scalar tail.
        int whole = Point.Length & -V.Count;
        V tail = Tail<V>(whole);
        double unit = Unit.ToDouble(), radius = Radius.ToDouble() * unit, tolerance = 32 * Precision.Epsilon<T>() * radius;
        T threshold = Threshold;
        bool isFar = true;
        for (int kept = -1, previous = -1, repairs = 0; ;)
        {
            V bound = V.Broadcast(threshold), heights = V.Max(default, tail - bound) * V.Broadcast(Unit);
            double sum = Settled.HeightsAbove(threshold.ToDouble());
            int count;
            if (kept < 0)
            {
                count = kept = Pass<V, TSign>(Point[..whole], Pivot, threshold, drops: true, ref heights, ref sum);
                Pad<V>(kept);
            }
            else if (isFar && kept > ShortLength)
            {
                count = kept = Pass<V, Signed>(Scratch[..((kept + V.Count - 1) & -V.Count)], T.Zero, threshold, drops: true, ref heights, ref sum);
                Pad<V>(kept);
            }
            else
            {
                count = Pass<V, Signed>(Scratch[..((kept + V.Count - 1) & -V.Count)], T.Zero, threshold, drops: false, ref heights, ref sum);
            }

            count += V.CountGreater(tail, bound) + Settled.Count;
            double excess = V.Sum(heights).ToDouble() + (sum - radius);
            T step = (excess / (count * unit)).To<T>(), next = AddRoundingDown(threshold, step);
            next = next > Floor ? next : Floor;
            if (Math.Abs(excess) <= tolerance || next == threshold || ((excess < 0 || count == previous) && ++repairs > MaxRepairs))
            {
                (Threshold, Correction) = (threshold, step);
                return;
            }

            (threshold, previous, kept) = (next, count, excess < 0 ? -1 : kept);

            // Close to the answer few entries drop out, and reading the list is cheaper than rewriting it.
            isFar = excess > radius / 2;
        }
    }

    /// <summary>Rounding down keeps the entries that tie with the new threshold. A branch here would be a coin toss.</summary>
    [MethodImpl(Compile.Inline)]
    private static T AddRoundingDown(T threshold, T step)
    {
        OneLane<T> sum = OneLane<T>.Broadcast(threshold + step), lastPlace = OneLane<T>.Abs(sum) * LaneMath<T>.Constant<OneLane<T>>(0.6 * Precision.Epsilon<T>());
        return OneLane<T>.Sum(OneLane<T>.IfGreater(sum - OneLane<T>.Broadcast(threshold), OneLane<T>.Broadcast(step), sum - lastPlace, sum));
    }

    /// <summary>
    /// Counts the entries above the threshold and, if it drops the others, moves them to the front of the scratch. Their heights
    /// above it are added to the lanes, and from there to the sum at the end of each chunk but the last.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private readonly int Pass<V, TRule>(ReadOnlySpan<T> source, T pivot, T threshold, bool drops, ref V heights, ref double sum)
        where V : struct, ILanes<V, T>
        where TRule : struct, ISignRule
    {
        V shift = V.Broadcast(pivot), bound = V.Broadcast(threshold), scale = V.Broadcast(Unit), even = heights, odd = default;
        Span<T> scratch = Scratch;
        nuint i = 0, kept = 0, width = (nuint)V.Count;
        double lost = 0;
        while (true)
        {
            for (nuint end = Math.Min(i + (ChunkVectors * width), (nuint)source.Length); i + width < end; i += 2 * width)
            {
                V first = TRule.Height<T, V>(V.Load(source, i)) - shift, second = TRule.Height<T, V>(V.Load(source, i + width)) - shift;
                even = V.MultiplyAdd(V.Max(default, first - bound), scale, even);
                odd = V.MultiplyAdd(V.Max(default, second - bound), scale, odd);
                kept += drops ? V.StoreGreater(first, bound, scratch, kept) : (nuint)V.CountGreater(first, bound);
                kept += drops ? V.StoreGreater(second, bound, scratch, kept) : (nuint)V.CountGreater(second, bound);
            }

            if (i + width >= (nuint)source.Length)
            {
                break;
            }

            double chunk = V.Sum(even + odd).ToDouble() + lost, total = sum + chunk;
            (lost, sum) = (chunk - (total - sum), total);
            even = odd = default;
        }

        if (i < (nuint)source.Length)
        {
            V last = TRule.Height<T, V>(V.Load(source, i)) - shift;
            even = V.MultiplyAdd(V.Max(default, last - bound), scale, even);
            kept += drops ? V.StoreGreater(last, bound, scratch, kept) : (nuint)V.CountGreater(last, bound);
        }

        heights = even + odd;
        return (int)kept;
    }

    /// <summary>Fills the kept entries up to whole vectors with minus infinity.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly void Pad<V>(int kept)
        where V : struct, ILanes<V, T>
    {
        if (kept <= Scratch.Length - V.Count)
        {
            V.Store(V.Broadcast(T.NegativeInfinity), Scratch, (nuint)kept);
            return;
        }

        for (int i = kept; i % V.Count != 0; i++)
        {
            Scratch[i] = T.NegativeInfinity;
        }
    }

    /// <summary>The y of the entries from the start on, with minus infinity in the other lanes.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly V Tail<V>(int start)
        where V : struct, ILanes<V, T>
    {
        V nothing = V.Broadcast(T.NegativeInfinity);
        if (start == 0)
        {
            return ShortTail(nothing);
        }

        ReadOnlySpan<T> countdown = typeof(T) == typeof(double) ? MemoryMarshal.Cast<double, T>(Countdown.Doubles) : MemoryMarshal.Cast<float, T>(Countdown.Floats);
        V heights = TSign.Height<T, V>(V.Load(Point, (nuint)(Point.Length - V.Count))) - V.Broadcast(Pivot);
        return V.IfGreater(LaneMath<T>.Constant<V>(Point.Length - start), V.Load(countdown, (nuint)(countdown.Length - V.Count)), heights, nothing);
    }

    [MethodImpl(Compile.Hot)]
    private readonly V ShortTail<V>(V lanes)
        where V : struct, ILanes<V, T>
    {
        for (int i = 0; i < Point.Length; i++)
        {
            Unsafe.Add(ref Unsafe.As<V, T>(ref lanes), i) = OneLane<T>.Sum(TSign.Height<T, OneLane<T>>(OneLane<T>.Broadcast(Point[i]))) - Pivot;
        }

        return lanes;
    }
}

/// <summary>Each lane's distance from the last lane, for the widest register.</summary>
file static class Countdown
{
    public static ReadOnlySpan<double> Doubles => [7, 6, 5, 4, 3, 2, 1, 0];

    public static ReadOnlySpan<float> Floats => [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];
}
