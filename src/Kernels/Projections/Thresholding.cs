namespace HpcSaddle.Kernels;

/// <summary>
/// The projection onto a simplex or an L1 ball, on checked arguments. A long point is bound by memory, so it is read once
/// for the largest entry of each stretch. Those maxima are a subset, so their threshold is a lower bound. If few stretches
/// reach above it, only they are read again and the rest are cleared; otherwise a sample brackets the threshold.
/// </summary>
internal static class Thresholding<T, TSign>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TSign : struct, ISignRule
{
    private const int MinStretches = 32;
    private const int MinSampledLength = 1 << 15;
    private const int SampledStretches = 64;
    private const double Bracket = 1.2;

    /// <summary>Eight cache lines.</summary>
    private static int Stretch => 512 / Unsafe.SizeOf<T>();

    /// <summary>Whether a sum of 2^31 heights, each up to the radius, could overflow.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool IsHuge(T radius) => radius.ToDouble() > Precision.Largest<T>() / (1L << 34);

    /// <summary>Writes the projection and returns its threshold. The guess may be NaN.</summary>
    [MethodImpl(Compile.Hot)]
    public static T Project(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, T guess, WorkerTeam? team)
    {
        Span<T> maxima = point.Length < MinStretches * Stretch ? default : FindMaxima(point, scratch);
        T largest = Formula.Max(default(Heights), maxima.IsEmpty ? point : maxima, team).To<T>();
        if (!T.IsFinite(largest) || radius == T.Zero)
        {
            destination.Fill(largest - largest);
            return largest;
        }

        if (!maxima.IsEmpty && ProjectSparse(point, maxima, largest, radius, destination, scratch[maxima.Length..], out T level))
        {
            return level;
        }

        Cut cut = T.IsNaN(guess) && point.Length >= MinSampledLength
            ? SearchFromSample(point, largest, radius, scratch)
            : Search(point, largest, radius, scratch, guess);
        if (cut.IsInside)
        {
            point.CopyTo(destination);
            return T.Zero;
        }

        Formula.Map(cut, point, destination, team);
        return cut.Level;
    }

    /// <summary>The threshold alone. It is not finite if the projection would be NaN.</summary>
    public static T Level(ReadOnlySpan<T> point, T radius, Span<T> scratch, WorkerTeam? team)
    {
        T largest = Formula.Max(default(Heights), point, team).To<T>();
        return !T.IsFinite(largest) || radius == T.Zero ? largest : Search(point, largest, radius, scratch, T.NaN).Level;
    }

    /// <summary>Only entries within the radius of the largest count. Far from 0, subtracting the largest from them is exact.</summary>
    [MethodImpl(Compile.Inline)]
    private static T PivotOf(T largest, T radius) => T.Abs(largest) > radius + radius || T.IsInfinity(largest - radius) ? largest : T.Zero;

    [MethodImpl(Compile.Hot)]
    private static Cut Search(ReadOnlySpan<T> point, T largest, T radius, Span<T> scratch, T guess)
    {
        T pivot = PivotOf(largest, radius), top = largest - pivot;
        T floor = T.MaxNative(T.BitDecrement(top - radius), typeof(TSign) == typeof(Absolute) ? -pivot : -Precision.Largest<T>().To<T>());
        guess -= pivot;
        var search = new ThresholdSearch<T, TSign>
        {
            Point = point,
            Scratch = scratch,
            Radius = radius,
            Pivot = pivot,
            Floor = floor,
            Unit = IsHuge(radius) ? (1.0 / (1L << 35)).To<T>() : T.One,
            Threshold = guess > floor && guess < top ? guess : floor,
        };
        Simd.Dispatch<T, ThresholdSearch<T, TSign>>(ref search);
        return new(pivot, search.Threshold, search.Correction);
    }

    /// <summary>The largest height in each stretch, in the front of the scratch. The last stretch may be short.</summary>
    private static Span<T> FindMaxima(ReadOnlySpan<T> point, Span<T> scratch)
    {
        int whole = point.Length / Stretch;
        var finding = new StretchMaxima { Point = point, Maxima = scratch[..whole] };
        Simd.Dispatch<T, StretchMaxima>(ref finding);
        if (whole * Stretch < point.Length)
        {
            scratch[whole] = Formula.Max(default(Heights), point[(whole * Stretch)..]).To<T>();
            whole++;
        }

        return scratch[..whole];
    }

    /// <summary>Returns false, with the destination untouched, if more than a third of the stretches may hold a nonzero.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool ProjectSparse(ReadOnlySpan<T> point, ReadOnlySpan<T> maxima, T largest, T radius, Span<T> destination, Span<T> scratch, out T level)
    {
        Cut bound = Search(maxima, largest, radius, scratch, T.NaN);
        level = T.Zero;
        if (3 * Formula.Sum(new Kept(bound), maxima) > maxima.Length)
        {
            return false;
        }

        int length = 0;
        for (int k = 0; k < maxima.Length; k++)
        {
            if (bound.Keeps(maxima[k]))
            {
                ReadOnlySpan<T> stretch = point.Slice(k * Stretch, Math.Min(Stretch, point.Length - (k * Stretch)));
                stretch.CopyTo(scratch[length..]);
                length += stretch.Length;
            }
        }

        Cut cut = Search(scratch[..length], largest, radius, scratch[length..], bound.Start);
        if (cut.IsInside)
        {
            point.CopyTo(destination);
            return true;
        }

        Span<T> cuts = scratch[..length];
        Formula.Map(cut, cuts, cuts, null);
        destination.Clear();
        for (int k = 0; !cuts.IsEmpty; k++)
        {
            if (bound.Keeps(maxima[k]))
            {
                int count = Math.Min(Stretch, cuts.Length);
                cuts[..count].CopyTo(destination[(k * Stretch)..]);
                cuts = cuts[count..];
            }
        }

        level = cut.Level;
        return true;
    }

    /// <summary>
    /// Brackets the threshold by those of evenly spaced stretches with a little more and a little less than their share of
    /// the radius, and searches among the entries in the bracket. If the sample misled, it searches among all.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private static Cut SearchFromSample(ReadOnlySpan<T> point, T largest, T radius, Span<T> scratch)
    {
        int spacing = point.Length / SampledStretches, length = SampledStretches * Stretch;
        for (int k = 0; k < SampledStretches; k++)
        {
            point.Slice(k * spacing, Stretch).CopyTo(scratch[(k * Stretch)..]);
        }

        double share = (double)length / point.Length;
        T low = Level(scratch[..length], radius * (share * Bracket).To<T>(), scratch[length..], null);
        T high = Level(scratch[..length], radius * (share / Bracket).To<T>(), scratch[length..], null), pivot = PivotOf(largest, radius);
        var band = new Band<T, TSign> { Point = point, Scratch = scratch, Pivot = pivot, Low = low - pivot, High = high - pivot };
        if (band.Low < band.High && T.IsFinite(band.Low) && !IsHuge(radius))
        {
            Simd.Dispatch<T, Band<T, TSign>>(ref band);
            if (band.Above.Count > 0 && band.Above.Heights < radius.ToDouble() && band.Length <= point.Length / 2)
            {
                var search = new ThresholdSearch<T, Signed>
                {
                    Point = scratch[..band.Length],
                    Scratch = scratch[band.Length..],
                    Radius = radius,
                    Floor = band.Low,
                    Unit = T.One,
                    Threshold = band.Low,
                    Settled = band.Above,
                };
                Simd.Dispatch<T, ThresholdSearch<T, Signed>>(ref search);
                if (search.Threshold > band.Low && search.Threshold < band.High)
                {
                    return new(pivot, search.Threshold, search.Correction);
                }
            }
        }

        return Search(point, largest, radius, scratch, low);
    }

    private ref struct StretchMaxima : IWide<T>
    {
        public ReadOnlySpan<T> Point;
        public Span<T> Maxima;

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            ReadOnlySpan<T> point = Point;
            Span<T> maxima = Maxima;

            // A sum of squares is NaN only if an entry is, and costs less than maxima that keep NaN.
            V even = V.Broadcast(T.One), odd = even;
            nuint i = 0, width = (nuint)V.Count;
            for (int k = 0; k < maxima.Length; k++)
            {
                V largest = V.Broadcast(T.NegativeInfinity);
                for (nuint end = i + (nuint)Stretch; i < end; i += 2 * width)
                {
                    Cache.ReadAhead(point, i);
                    Cache.ReadAhead(point, i + width);
                    V first = V.Load(point, i), second = V.Load(point, i + width);
                    largest = V.Max(largest, V.Max(TSign.Height<T, V>(first), TSign.Height<T, V>(second)));
                    even = V.MultiplyAdd(first, first, even);
                    odd = V.MultiplyAdd(second, second, odd);
                }

                maxima[k] = V.Largest(largest);
            }

            if (T.IsNaN(V.Sum(even + odd)))
            {
                maxima[0] = T.NaN;
            }
        }
    }

    private readonly struct Heights : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => TSign.Height<T, V>(x);
    }

    private readonly struct Kept(Cut cut) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.IfGreater(cut.Above(x), default, V.Broadcast(T.One), default);
    }

    /// <summary>A threshold in three parts that are subtracted in turn, since their sum would lose the small ones.</summary>
    private readonly struct Cut(T pivot, T threshold, T correction) : IFormula<T>
    {
        public T Start => pivot + threshold;

        public T Level => IsInside ? T.Zero : pivot + (threshold + correction);

        public bool IsInside => typeof(TSign) == typeof(Absolute) && pivot + (threshold + correction) <= T.Zero;

        [MethodImpl(Compile.Inline)]
        public bool Keeps(T height) => height - pivot > threshold;

        [MethodImpl(Compile.Inline)]
        public V Above<V>(V x)
            where V : struct, ILanes<V, T> => TSign.Height<T, V>(x) - V.Broadcast(pivot) - V.Broadcast(threshold);

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V height = Above(x);
            return TSign.Restore<T, V>(V.IfGreater(height, default, V.Max(default, height - V.Broadcast(correction)), default), x);
        }
    }
}
