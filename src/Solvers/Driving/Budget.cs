using System.Diagnostics;

namespace HpcSaddle.Solvers;

/// <summary>The limits of one call. The clock is read about every 20 microseconds, however short an iteration is.</summary>
internal struct Budget(long iterations, TimeSpan time, long startedAt, CancellationToken cancellation)
{
    private static readonly long s_ticksBetweenReads = Stopwatch.Frequency / 50_000;

    private readonly long _startedAt = startedAt;
    private long _iterationsLeft = iterations, _lastRead = startedAt;
    private int _stride = 1, _untilRead = 1;

    // Where processes share the call, the token and the clock count only once all have heard of them.
    private Processes? _processes;

    public readonly CancellationToken Cancellation => _processes is null ? cancellation : new(_processes.IsCancelled);

    /// <summary>The limit that forbids even one more iteration, or <see cref="SolveStatus.NotSolved"/>.</summary>
    public readonly SolveStatus Exhausted =>
        Cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : _iterationsLeft == 0 ? SolveStatus.IterationLimit
        : SolveStatus.NotSolved;

    /// <summary>Whether the token or the clock has ended the call. Never among processes, whose inner loops need not be in step.</summary>
    public readonly bool IsOver => _processes is null && (cancellation.IsCancellationRequested || IsOutOfTime);

    /// <summary>By this process's own clock.</summary>
    public readonly bool IsOutOfTime => time != TimeSpan.MaxValue && Stopwatch.GetElapsedTime(_startedAt) >= time;

    /// <summary>No limit but the token.</summary>
    public static Budget Until(CancellationToken cancellation) => new(long.MaxValue, TimeSpan.MaxValue, 0, cancellation);

    /// <summary>These limits, made collective if there are processes.</summary>
    public readonly Budget SharedBy(Processes? processes)
    {
        processes?.Watch(this);
        return this with { _processes = processes };
    }

    /// <summary>Pays for an iteration. Gives the limit that makes it the last, or <see cref="SolveStatus.NotSolved"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public SolveStatus Spend()
    {
        _iterationsLeft--;
        return Exhausted is not SolveStatus.NotSolved and var limit ? limit
            : _processes?.IsLate ?? (time != TimeSpan.MaxValue && --_untilRead == 0 && IsLate()) ? SolveStatus.TimeLimit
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
