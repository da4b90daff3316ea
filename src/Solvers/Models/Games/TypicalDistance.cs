namespace HpcSaddle.Solvers;

/// <summary>A low quantile of half the distances between payoffs, rounded down to a power of two. Ties do not count.</summary>
internal sealed class TypicalDistance
{
    private const int Bias = 1023, LongestJump = 8;

    // By binary exponent.
    private readonly long[] _counts = new long[2048];

    public void Clear() => Array.Clear(_counts);

    /// <summary>Payoffs that differ by rounding alone are a tie.</summary>
    [MethodImpl(Compile.Inline)]
    public void Add(double payoff, double other)
    {
        double half = Math.Abs((0.5 * payoff) - (0.5 * other));
        _counts[BitConverter.DoubleToInt64Bits(half) >> 52] += half > 2 * Precision.Epsilon<double>() * Math.Abs(payoff) ? 1 : 0;
    }

    /// <summary>
    /// The lower quartile; and the same, but stopping short of the first jump in size by more than 256 times, so that blunders
    /// do not count even where they are most of the game. Both are 0 if there are only ties.
    /// </summary>
    public (double Quartile, double BeforeJump) Read()
    {
        ReadOnlySpan<long> counts = _counts;
        int first = counts.IndexOfAnyExcept(0), last = counts.LastIndexOfAnyExcept(0), beforeJump = first, at = first;
        if (first < 0)
        {
            return (0, 0);
        }

        long total = 0;
        foreach (long count in counts[first..(last + 1)])
        {
            total += count;
        }

        for (long seen = counts[at]; 4 * seen < total; seen += counts[at])
        {
            at++;
            beforeJump = counts[at] > 0 && at - beforeJump <= LongestJump ? at : beforeJump;
        }

        return (Math.ScaleB(1, at - Bias), Math.ScaleB(1, beforeJump - Bias));
    }
}
