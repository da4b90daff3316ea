namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// Projects onto { x &gt;= 0, sum x = radius }: destination[i] = max(point[i] - t, 0). It takes three passes, plus a few
    /// over the entries that remain candidates. NaN or plus infinity anywhere makes every entry NaN; minus infinity gives 0.
    /// The scratch needs as many entries as the point.
    /// </summary>
    public static void Simplex<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T threshold = T.NaN;
        Simplex(point, radius, destination, scratch, ref threshold, team);
    }

    /// <summary>
    /// The same projection, starting from a guess of t and leaving t in <paramref name="threshold"/>. The threshold of a
    /// nearby point saves passes. Any guess, NaN included, gives the same result up to rounding.
    /// </summary>
    public static void Simplex<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, ref T threshold, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        threshold = Threshold<T, Signed>(point, radius, destination, scratch, threshold, team);
    }

    /// <summary>
    /// Projects onto { sum |x| &lt;= radius }: destination[i] = sign(point[i]) max(|point[i]| - t, 0), at the cost of a simplex
    /// projection. NaN or infinity anywhere makes every entry NaN. The scratch needs as many entries as the point.
    /// </summary>
    public static void L1Ball<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        Threshold<T, Absolute>(point, radius, destination, scratch, T.NaN, team);
    }

    /// <summary>The t of <see cref="L1Ball"/>, on checked arguments; not finite if some entry is not.</summary>
    internal static T L1BallThreshold<T>(ReadOnlySpan<T> point, T radius, Span<T> scratch, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T largest = Reduction.MaxNorm(point, team).To<T>();
        if (!T.IsFinite(largest) || radius == T.Zero || point.IsEmpty)
        {
            return largest;
        }

        return T.Max(T.Zero, FindCut<T, Absolute>(point, largest, radius, scratch, T.NaN).Level);
    }

    [MethodImpl(Compile.Inline)]
    private static void CheckThresholding<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Scratch(scratch, point, destination);
        Guard.NonNegative(radius);
    }

    /// <summary>Whether a sum of 2^31 heights, each up to the radius, could overflow.</summary>
    [MethodImpl(Compile.Inline)]
    private static bool IsHuge<T>(T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => radius.ToDouble() > Precision.Largest<T>() / (1L << 34);

    [MethodImpl(Compile.Hot)]
    private static T Threshold<T, TSign>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, T guess, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSign : struct, ISignRule
    {
        T largest = Formula.Max(default(Heights<T, TSign>), point, team).To<T>();
        if (!T.IsFinite(largest) || radius == T.Zero)
        {
            destination.Fill(largest - largest);
            return largest;
        }

        if (typeof(TSign) == typeof(Absolute) && largest <= radius && Reduction.L1Norm(point, team) <= radius.ToDouble())
        {
            point.CopyTo(destination);
            return T.Zero;
        }

        Cut<T, TSign> cut = FindCut<T, TSign>(point, largest, radius, scratch, guess);
        Formula.Map(cut, point, destination, team);
        return cut.Level;
    }

    [MethodImpl(Compile.Inline)]
    private static Cut<T, TSign> FindCut<T, TSign>(ReadOnlySpan<T> point, T largest, T radius, Span<T> scratch, T guess)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSign : struct, ISignRule
    {
        // Only entries within the radius of the largest count. Far from 0, subtracting the largest from them is exact.
        T pivot = T.Abs(largest) > radius + radius || T.IsInfinity(largest - radius) ? largest : T.Zero, top = largest - pivot;
        T floor = T.Max(T.BitDecrement(top - radius), -Precision.Largest<T>().To<T>());
        floor = typeof(TSign) == typeof(Absolute) ? T.Max(floor, -pivot) : floor;
        guess -= pivot;
        var search = new ThresholdSearch<T, TSign>
        {
            Point = point,
            Scratch = scratch,
            Radius = radius,
            Pivot = pivot,
            Floor = floor,
            Unit = IsHuge(radius) ? T.One / T.CreateTruncating(1L << 35) : T.One,
            Threshold = guess > floor && guess < top ? guess : floor,
        };
        Simd.Dispatch<T, ThresholdSearch<T, TSign>>(ref search);
        return new(pivot, search.Threshold, search.Correction);
    }

    private readonly struct Heights<T, TSign> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSign : struct, ISignRule
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => TSign.Height<T, V>(x);
    }

    private readonly struct Cut<T, TSign>(T pivot, T threshold, T correction) : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSign : struct, ISignRule
    {
        public T Level => pivot + (threshold + correction);

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V height = TSign.Height<T, V>(x) - V.Broadcast(pivot) - V.Broadcast(threshold);
            return TSign.Restore<T, V>(V.IfGreater(height, default, V.Max(default, height - V.Broadcast(correction)), default), x);
        }
    }
}
