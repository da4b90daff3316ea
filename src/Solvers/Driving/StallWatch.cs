namespace HpcSaddle.Solvers;

/// <summary>
/// Notices that rounding keeps a run from its tolerance: the best error has not fallen by a tenth for many times as long as
/// it took to get there. In double, a plateau far above rounding is not a stall, since hard LPs leave theirs in the end.
/// </summary>
internal struct StallWatch<T>()
{
    private double _record = double.PositiveInfinity, _markedLength;
    private long _recordIteration, _looksSinceRecord, _markedIteration;

    // How many doublings of the iterations in a row have each made the iterate much longer.
    private int _escapes;

    public readonly bool IsEscaping => _escapes >= 4;

    public bool HasStalled(double bestError, long iterations, bool standsStill = false)
    {
        if (bestError < 0.9 * _record)
        {
            (_record, _recordIteration, _looksSinceRecord) = (bestError, iterations, 0);
        }

        return standsStill || bestError <= Math.Sqrt(Precision.Epsilon<T>())
            ? iterations > 20_000 + (10 * _recordIteration)
            : typeof(T) == typeof(float) && iterations > 500_000 + (20 * _recordIteration);
    }

    /// <summary>
    /// Ends a run that has no limit and no proof of infeasibility to end it; ask after <see cref="HasStalled"/>. Without a
    /// solution the error levels off while the iterate runs away. A plateau alone is given far longer. Slow rates are safe, since
    /// even 1 / sqrt(iterations) keeps setting records, and a caller who sets any limit is never overruled.
    /// </summary>
    public bool IsHopeless(double length, long iterations, SolverOptions options)
    {
        if (iterations > 2 * _markedIteration)
        {
            (_escapes, _markedLength, _markedIteration) = (length > 1.4 * _markedLength ? _escapes + 1 : 0, length, iterations);
        }

        return options.MaxIterations == long.MaxValue && options.TimeLimit == TimeSpan.MaxValue && ++_looksSinceRecord > 100
            && iterations > (IsEscaping ? 500_000 : 10_000_000) + (100 * _recordIteration);
    }
}
