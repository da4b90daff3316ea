namespace HpcSaddle.Kernels;

/// <summary>
/// Persistent threads that share the shards of a job without allocating. The caller is worker 0. Idle workers spin for
/// a fraction of a millisecond and then sleep until the next job.
/// </summary>
/// <remarks>
/// Each worker has a queue of neighbouring shards, so that it meets the same data in its cache on every iteration, and
/// then helps with the other queues. A job therefore never waits for a worker that is asleep or has no core.
/// </remarks>
public sealed class WorkerTeam : IDisposable
{
    private readonly Crew _crew;

    /// <summary>Starts a team.</summary>
    /// <param name="threads">The most threads to use, the caller included. No more than the processor count are started.</param>
    public WorkerTeam(int threads)
        : this(threads, Environment.ProcessorCount)
    {
    }

    internal WorkerTeam(int threads, int processors)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        _crew = new(Math.Min(threads, processors));
        _crew.Start();
    }

    /// <summary>Stops the workers of a team that nobody disposed.</summary>
    ~WorkerTeam() => _crew?.Stop(wait: false);

    /// <summary>The number of threads that take part in a job, the caller included.</summary>
    public int Threads => _crew.Threads;

    /// <summary>
    /// Runs every shard of a job and returns when all are done. If shards throw, one of the exceptions is thrown here.
    /// A call made while the team is busy, from a shard or from another thread, runs on its caller alone.
    /// </summary>
    /// <typeparam name="TJob">The job's type.</typeparam>
    /// <param name="job">The work.</param>
    /// <param name="shards">The number of shards.</param>
    public void Run<TJob>(TJob job, int shards)
        where TJob : IShardJob, allows ref struct
    {
        ObjectDisposedException.ThrowIf(_crew.IsStopped, this);
        ArgumentOutOfRangeException.ThrowIfNegative(shards);
        if (Threads == 1 || shards < 2 || !_crew.TryRun(ref job, shards))
        {
            Run(null, job, shards);
        }

        // This may be the caller's last use of the team, whose workers must not be stopped under the job.
        GC.KeepAlive(this);
    }

    /// <summary>Stops the workers. Otherwise they end once the team is garbage-collected.</summary>
    public void Dispose()
    {
        _crew.Stop(wait: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Runs a job on a team, or in shard order on this thread when there is none.</summary>
    internal static void Run<TJob>(WorkerTeam? team, TJob job, int shards)
        where TJob : IShardJob, allows ref struct
    {
        if (team is not null)
        {
            team.Run(job, shards);
            return;
        }

        for (int shard = 0; shard < shards; shard++)
        {
            job.Run(shard);
        }
    }
}
