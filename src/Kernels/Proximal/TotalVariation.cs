namespace HpcSaddle.Kernels;

/// <summary>
/// The sum of |x[i + 1] - x[i]|. Its prox is Johnson's dynamic programme, which is exact and takes linear time:
/// <code>
/// d_i(x) = clamp(d_(i-1)(x), -weight, weight) + x - v[i]      the slope of the least cost of entries 0 to i, given x[i] = x
/// x[i] = clamp(x[i + 1], where d_i = -weight, where d_i = weight)
/// </code>
/// Each step depends on the one before, so the loops are scalar. NaN or infinity anywhere makes every entry NaN.
/// </summary>
internal static class TotalVariation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>One bound and two knots for each entry.</summary>
    public static long ScratchLength(int length) => length * (1L + (2 * Unsafe.SizeOf<Knot>() / Unsafe.SizeOf<T>()));

    [MethodImpl(Compile.Hot)]
    public static void Prox(ReadOnlySpan<T> point, double weight, Span<T> destination, Span<T> scratch)
    {
        Guard.Elementwise(point, destination);
        Guard.Scratch(scratch, point, destination);
        Guard.AtLeast(scratch, ScratchLength(point.Length));

        // A weight that flattens everything is set apart, since a far larger one would take the digits of the point.
        double mean = Mean(point);
        if (point.Length < 2 || !double.IsFinite(mean) || weight >= PartialSums(point, mean).Largest)
        {
            destination.Fill(double.IsFinite(mean) ? mean.To<T>() : T.NaN);
            return;
        }

        int n = point.Length, first = n, end = n;
        Span<T> lowest = scratch[..n];
        Span<Knot> knots = MemoryMarshal.Cast<T, Knot>(scratch[n..(int)ScratchLength(n)]);
        for (int i = 0; i < n; i++)
        {
            // From either end, d_i is slope x + offset until the next knot. The knots that the clamp cuts off go for good.
            double v = point[i].ToDouble(), edge = i == 0 ? 0 : weight, level = i == n - 1 ? 0 : weight;
            double slope = 1, offset = level - edge - v;
            for (; first < end && (slope * knots[first].At) + offset < 0; first++)
            {
                slope += knots[first].Bend;
                offset -= knots[first].Bend * knots[first].At;
            }

            var low = new Knot(-offset / slope, slope);
            (slope, offset) = (1, edge - level - v);
            for (; first < end && (slope * knots[end - 1].At) + offset > 0; end--)
            {
                slope -= knots[end - 1].Bend;
                offset += knots[end - 1].Bend * knots[end - 1].At;
            }

            var high = new Knot(-offset / slope, -slope);
            knots[--first] = low;
            knots[end++] = high;
            lowest[i] = low.At.To<T>();
            destination[i] = high.At.To<T>();
        }

        for (int i = n - 2; i >= 0; i--)
        {
            destination[i] = T.MaxNative(lowest[i], T.MinNative(destination[i], destination[i + 1]));
        }
    }

    /// <summary>
    /// Projects onto the domain of the conjugate, where the partial sums are within the weight and the whole sum is 0. The scratch
    /// needs one vector more than that of the prox.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void ConjugateProx(ReadOnlySpan<T> point, double weight, Span<T> destination, Span<T> scratch)
    {
        Guard.Elementwise(point, destination);
        Span<T> flat = scratch[..point.Length];
        Prox(point, weight, flat, scratch[point.Length..]);

        // Each entry makes up for the rounding of those before it, which would otherwise carry a long sum out of the domain.
        double sum = 0;
        for (int i = 0; i < flat.Length; i++)
        {
            double bound = i == flat.Length - 1 ? 0 : weight;
            destination[i] = Math.Clamp(point[i].ToDouble() - flat[i].ToDouble(), -bound - sum, bound - sum).To<T>();
            sum += destination[i].ToDouble();
        }
    }

    public static double Value(ReadOnlySpan<T> point) =>
        point.Length < 2 ? 0 * Reduction.Sum(point) : Formula.Sum(new Jumps { Next = point[1..] }, point[..^1]);

    /// <summary>The largest size of a partial sum of point - center, and the whole sum.</summary>
    [MethodImpl(Compile.Hot)]
    public static (double Largest, double Whole) PartialSums(ReadOnlySpan<T> point, double center)
    {
        double largest = 0, sum = 0;
        foreach (T entry in point)
        {
            sum += entry.ToDouble() - center;
            largest = double.MaxNative(largest, Math.Abs(sum));
        }

        return (largest, sum);
    }

    /// <summary>Sums in double and from the first entry, which keeps the digits of a long or far-shifted point.</summary>
    private static double Mean(ReadOnlySpan<T> point) =>
        point.IsEmpty ? 0 : point[0].ToDouble() + (PartialSums(point, point[0].ToDouble()).Whole / point.Length);

    /// <summary>Where the slope of d changes, and by how much.</summary>
    private readonly record struct Knot(double At, double Bend);

    private ref struct Jumps : IFormula<T>
    {
        public ReadOnlySpan<T> Next;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Abs(V.Load(Next, i) - x);
    }
}
