using System.Diagnostics;

namespace HpcSaddle.Solvers;

/// <summary>The limits of one call. The clock is read about every 20 microseconds, however short an iteration is.</summary>
internal struct Budget(long iterations, TimeSpan time, long startedAt, CancellationToken cancellation)
{
    private static readonly long s_ticksBetweenReads = Stopwatch.Frequency / 50_000;

    private readonly long _startedAt = startedAt;
    private long _iterationsLeft = iterations, _lastRead = startedAt;
    private int _stride = 1, _untilRead = 1;

    public readonly CancellationToken Cancellation => cancellation;

    /// <summary>The limit that forbids even one more iteration, or <see cref="SolveStatus.NotSolved"/>.</summary>
    public readonly SolveStatus Exhausted =>
        cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : _iterationsLeft == 0 ? SolveStatus.IterationLimit
        : SolveStatus.NotSolved;

    /// <summary>Whether the token or the clock has ended the call.</summary>
    public readonly bool IsOver =>
        cancellation.IsCancellationRequested || (time != TimeSpan.MaxValue && Stopwatch.GetElapsedTime(_startedAt) >= time);

    /// <summary>No limit but the token.</summary>
    public static Budget Until(CancellationToken cancellation) => new(long.MaxValue, TimeSpan.MaxValue, 0, cancellation);

    /// <summary>Pays for an iteration. Gives the limit that makes it the last, or <see cref="SolveStatus.NotSolved"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public SolveStatus Spend()
    {
        _iterationsLeft--;
        return Exhausted is not SolveStatus.NotSolved and var limit ? limit
            : time != TimeSpan.MaxValue && --_untilRead == 0 && IsLate() ? SolveStatus.TimeLimit
            : SolveStatus.NotSolved;
    }

    private bool IsLate()
    {
        long now = Stopwatch.GetTimestamp();
        _untilRead = _stride = now - _lastRead < s_ticksBetweenReads ? Math.Min(2 * _stride, 64) : Math.Max(_stride / 2, 1);
        _lastRead = now;
        return Stopwatch.GetElapsedTime(_startedAt, now) >= time;
    }
}
