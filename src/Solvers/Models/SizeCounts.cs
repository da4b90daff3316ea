namespace HpcSaddle.Solvers;

/// <summary>Counts numbers by their power of two, to find a typical size that outliers do not move. Zeros and infinities have none.</summary>
internal sealed class SizeCounts
{
    private const int Bias = 1023, LongestJump = 8;
    private const double LeastNormal = 2.2250738585072014e-308;

    // By binary exponent.
    private readonly long[] _counts = new long[2048];

    public void Clear() => Array.Clear(_counts);

    [MethodImpl(Compile.Inline)]
    public void Add(double value) => _counts[(BitConverter.DoubleToInt64Bits(value) >> 52) & 2047]++;

    /// <summary>Adds half the distance between two payoffs, unless they differ by rounding alone.</summary>
    [MethodImpl(Compile.Inline)]
    public void AddHalfDistance(double payoff, double other) => _counts[PlaceOfHalfDistance(payoff, other)]++;

    /// <summary>The same from each payoff to a fixed one, and to the one before it.</summary>
    [MethodImpl(Compile.Hot)]
    public void AddHalfDistances(ReadOnlySpan<double> payoffs, double other, double previous)
    {
        Span<long> counts = _counts.AsSpan(0, 2048);
        foreach (double payoff in payoffs)
        {
            counts[PlaceOfHalfDistance(payoff, other)]++;
            counts[PlaceOfHalfDistance(payoff, previous)]++;
            previous = payoff;
        }
    }

    /// <summary>
    /// The lower quartile or another quantile, rounded down to a power of two; and the same, but stopping short of the first jump in size by more than
    /// 256 times, so that huge numbers do not count even where they are most. Both are 0 without any size. It forgets the sizes.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public (double Quantile, double BeforeJump) Take(double share = 0.25, Spread spread = default)
    {
        Span<long> counts = _counts.AsSpan(1..^1);
        spread.Sum(counts);
        int first = counts.IndexOfAnyExcept(0), beforeJump = 0, at = 0;
        if (first < 0)
        {
            return (0, 0);
        }

        counts = counts[first..(counts.LastIndexOfAnyExcept(0) + 1)];
        long total = 0;
        foreach (long count in counts)
        {
            total += count;
        }

        for (long seen = counts[at]; seen < share * total; seen += counts[at])
        {
            at++;
            beforeJump = counts[at] > 0 && at - beforeJump <= LongestJump ? at : beforeJump;
        }

        counts.Clear();
        return (Math.ScaleB(1, 1 + first + at - Bias), Math.ScaleB(1, 1 + first + beforeJump - Bias));
    }

    [MethodImpl(Compile.Inline)]
    private static int PlaceOfHalfDistance(double payoff, double other)
    {
        double half = Math.Abs((0.5 * payoff) - (0.5 * other));
        return half > 2 * Precision.Epsilon<double>() * Math.Abs(payoff) ? (int)(BitConverter.DoubleToInt64Bits(half + LeastNormal) >> 52) & 2047 : 0;
    }
}
