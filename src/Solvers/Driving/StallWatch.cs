namespace HpcSaddle.Solvers;

/// <summary>
/// Notices that rounding keeps a run from its tolerance: the best error has not fallen by a tenth for many times as long as
/// it took to get there. In double, a plateau far above rounding is not a stall, since hard LPs leave theirs in the end.
/// </summary>
internal struct StallWatch<T>()
{
    private double _record = double.PositiveInfinity;
    private long _recordIteration;

    public bool HasStalled(double bestError, long iterations)
    {
        if (bestError < 0.9 * _record)
        {
            (_record, _recordIteration) = (bestError, iterations);
        }

        return bestError <= Math.Sqrt(Precision.Epsilon<T>())
            ? iterations > 20_000 + (10 * _recordIteration)
            : typeof(T) == typeof(float) && iterations > 500_000 + (20 * _recordIteration);
    }
}
