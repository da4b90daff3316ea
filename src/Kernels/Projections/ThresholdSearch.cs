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
    /// <summary>Lanes add up this many entries before the sum moves to double.</summary>
    private const int ChunkLength = 2048;

    /// <summary>Passes allowed beyond those that drop entries; they mend an overshoot from rounding or from a hint.</summary>
    private const int MaxRepairs = 6;

    public ReadOnlySpan<T> Point;

    /// <summary>As long as the point.</summary>
    public Span<T> Scratch;

    /// <summary>The floor is below the answer and below the largest y. The threshold starts at or above the floor.</summary>
    public T Radius, Pivot, Floor, Threshold, Correction;

    /// <summary>A power of two that multiplies the heights before they are added, so that their sum cannot overflow.</summary>
    public T Unit;

    [MethodImpl(Compile.Hot)]
    public void Run<V>()
        where V : struct, ILanes<V, T>
    {
        // The entries past the last whole vector stay in a register, so that no pass has a scalar tail.
        int whole = Point.Length & -V.Count;
        V tail = Tail<V>(whole);
        double unit = Unit.ToDouble(), radius = Radius.ToDouble() * unit, tolerance = 32 * Precision.Epsilon<T>() * radius;
        T threshold = Threshold;
        for (int kept = -1, previous = -1, repairs = 0; ;)
        {
            V bound = V.Broadcast(threshold);
            kept = kept < 0
                ? Filter<V, TSign>(Point[..whole], Pivot, threshold, Unit, Scratch, out double sum)
                : Filter<V, Signed>(Padded<V>(kept), T.Zero, threshold, Unit, Scratch, out sum);
            int count = kept + (int)V.Sum(V.IfGreater(tail, bound, V.Broadcast(T.One), default)).ToDouble();
            double excess = sum + V.Sum(V.Max(default, tail - bound) * V.Broadcast(Unit)).ToDouble() - radius;
            T step = (excess / (count * unit)).To<T>(), next = threshold + step;

            // Rounding down keeps the entries that tie with the new threshold.
            next = next - threshold > step ? T.BitDecrement(next) : next;
            next = next > Floor ? next : Floor;
            if (Math.Abs(excess) <= tolerance || next == threshold || ((excess < 0 || count == previous) && ++repairs > MaxRepairs))
            {
                (Threshold, Correction) = (threshold, step);
                return;
            }

            (threshold, previous, kept) = (next, count, excess < 0 ? -1 : kept);
        }
    }

    /// <summary>Moves the entries above the threshold to the front of the scratch, and sums their heights above it.</summary>
    [MethodImpl(Compile.Inline)]
    private static int Filter<V, TRule>(ReadOnlySpan<T> source, T pivot, T threshold, T unit, Span<T> scratch, out double sum)
        where V : struct, ILanes<V, T>
        where TRule : struct, ISignRule
    {
        V shift = V.Broadcast(pivot), bound = V.Broadcast(threshold), scale = V.Broadcast(unit);
        nuint kept = 0, width = (nuint)V.Count;
        sum = 0;
        for (nuint i = 0; i < (nuint)source.Length;)
        {
            V even = default, odd = default;
            nuint end = Math.Min(i + ChunkLength, (nuint)source.Length);
            for (; i + width < end; i += 2 * width)
            {
                V first = TRule.Height<T, V>(V.Load(source, i)) - shift, second = TRule.Height<T, V>(V.Load(source, i + width)) - shift;
                even = V.MultiplyAdd(V.Max(default, first - bound), scale, even);
                odd = V.MultiplyAdd(V.Max(default, second - bound), scale, odd);
                kept += V.StoreGreater(first, bound, scratch, kept);
                kept += V.StoreGreater(second, bound, scratch, kept);
            }

            if (i < end)
            {
                V last = TRule.Height<T, V>(V.Load(source, i)) - shift;
                even = V.MultiplyAdd(V.Max(default, last - bound), scale, even);
                kept += V.StoreGreater(last, bound, scratch, kept);
                i = end;
            }

            sum += V.Sum(even + odd).ToDouble();
        }

        return (int)kept;
    }

    /// <summary>The kept entries, filled up to whole vectors with minus infinity.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly Span<T> Padded<V>(int kept)
        where V : struct, ILanes<V, T>
    {
        Span<T> padded = Scratch[..((kept + V.Count - 1) & -V.Count)];
        if (kept <= Scratch.Length - V.Count)
        {
            V.Store(V.Broadcast(T.NegativeInfinity), Scratch, (nuint)kept);
        }
        else
        {
            for (int i = kept; i < padded.Length; i++)
            {
                padded[i] = T.NegativeInfinity;
            }
        }

        return padded;
    }

    [MethodImpl(Compile.Inline)]
    private readonly V Tail<V>(int start)
        where V : struct, ILanes<V, T>
    {
        V tail = V.Broadcast(T.NegativeInfinity);
        for (int i = start; i < Point.Length; i++)
        {
            Unsafe.Add(ref Unsafe.As<V, T>(ref tail), i - start) = OneLane<T>.Sum(TSign.Height<T, OneLane<T>>(OneLane<T>.Broadcast(Point[i]))) - Pivot;
        }

        return tail;
    }
}
