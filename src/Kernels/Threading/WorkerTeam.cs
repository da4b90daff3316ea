using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace HpcSaddle.Kernels;

/// <summary>
/// Persistent threads that share the shards of a job without allocating. The caller is worker 0. Idle workers spin for
/// a fraction of a millisecond and then sleep until the next job.
/// </summary>
/// <remarks>
/// Each worker has a queue of neighbouring shards, so that it meets the same data in its cache on every iteration, and
/// then helps with the other queues. A job therefore never waits for a worker that is asleep or has no core.
/// </remarks>
public sealed unsafe class WorkerTeam : IDisposable
{
    private const int SpinsBeforeYield = 256;
    private static readonly long s_idleTicks = Stopwatch.Frequency / 2000;

    private readonly Slot[] _slots;
    private readonly AutoResetEvent[] _alarms;
    private readonly Thread[] _workers;
    private delegate*<void*, int, void> _invoke;
    private void* _job;
    private Slot _unfinished;
    private Exception? _failure;
    private int _busy;
    private volatile bool _disposed;

    /// <summary>Starts a team.</summary>
    /// <param name="threads">The most threads to use, the caller included. No more than the processor count are started.</param>
    public WorkerTeam(int threads)
        : this(threads, Environment.ProcessorCount)
    {
    }

    internal WorkerTeam(int threads, int processors)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        Threads = Math.Min(threads, processors);
        _slots = new Slot[Threads];
        _alarms = new AutoResetEvent[Threads - 1];
        _workers = new Thread[Threads - 1];
        for (int k = 0; k < _workers.Length; k++)
        {
            _alarms[k] = new AutoResetEvent(false);
            _workers[k] = new Thread(worker => Work((int)worker!)) { IsBackground = true, Name = "HpcSaddle worker" };
            _workers[k].UnsafeStart(k + 1);
        }
    }

    /// <summary>The number of threads that take part in a job, the caller included.</summary>
    public int Threads { get; }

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
        ObjectDisposedException.ThrowIf(_disposed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(shards);
        if (Threads == 1 || shards < 2 || Interlocked.Exchange(ref _busy, 1) == 1)
        {
            Run(null, job, shards);
            return;
        }

        // The job stays in this frame, which neither moves nor ends before the last shard does.
        Share(&Invoke<TJob>, Unsafe.AsPointer(ref job), shards);
    }

    /// <summary>Stops the workers.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _disposed, true))
        {
            return;
        }

        // A job in progress still rings the alarms, so in that case they are left to their finalisers.
        bool idle = Interlocked.Exchange(ref _busy, 1) == 0;
        for (int k = 0; k < _workers.Length; k++)
        {
            _alarms[k].Set();
            if (idle)
            {
                _workers[k].Join();
                _alarms[k].Dispose();
            }
        }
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

    private static void Invoke<TJob>(void* job, int shard)
        where TJob : IShardJob, allows ref struct => Unsafe.AsRef<TJob>(job).Run(shard);

    private static bool HasShard(long queue) => (int)queue < (int)(queue >> 32);

    private static void Pause(int spins)
    {
        if (spins < SpinsBeforeYield)
        {
            Thread.SpinWait(1);
        }
        else
        {
            Thread.Yield();
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Share(delegate*<void*, int, void> invoke, void* job, int shards)
    {
        _invoke = invoke;
        _job = job;
        _unfinished.Value = shards;
        for (int worker = Threads - 1; worker >= 0; worker--)
        {
            long start = (long)shards * worker / Threads, end = (long)shards * (worker + 1) / Threads;
            Interlocked.Exchange(ref _slots[worker].Value, (end << 32) | start);
            if (start < end && Volatile.Read(ref _slots[worker].Asleep) == 1 && Interlocked.Exchange(ref _slots[worker].Asleep, 0) == 1)
            {
                _alarms[worker - 1].Set();
            }
        }

        Drain(0);
        for (int spins = 0; Volatile.Read(ref _unfinished.Value) > 0; spins = Math.Min(spins + 1, SpinsBeforeYield))
        {
            Pause(spins);
        }

        Exception? failure = _failure;
        _failure = null;
        Volatile.Write(ref _busy, 0);
        if (failure is not null)
        {
            ExceptionDispatchInfo.Throw(failure);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Drain(int worker)
    {
        int done = 0;
        for (int k = 0; k < Threads; k++)
        {
            ref long queue = ref _slots[(worker + k) % Threads].Value;
            for (long seen; HasShard(seen = Volatile.Read(ref queue));)
            {
                // The job is read only after the claim, which keeps it alive: a late worker cannot see a stale one.
                if (Interlocked.CompareExchange(ref queue, seen + 1, seen) == seen)
                {
                    RunShard((int)seen);
                    done++;
                }
            }
        }

        if (done > 0)
        {
            Interlocked.Add(ref _unfinished.Value, -done);
        }
    }

    private void RunShard(int shard)
    {
        try
        {
            _invoke(_job, shard);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref _failure, exception, null);
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Work(int worker)
    {
        ref Slot slot = ref _slots[worker];
        while (!_disposed)
        {
            long idleSince = Stopwatch.GetTimestamp();
            for (int spins = 0; !HasShard(Volatile.Read(ref slot.Value)) && !_disposed; spins++)
            {
                Pause(spins);
                if (spins >= SpinsBeforeYield && Stopwatch.GetTimestamp() - idleSince > s_idleTicks)
                {
                    Interlocked.Exchange(ref slot.Asleep, 1);
                    if (!HasShard(Volatile.Read(ref slot.Value)))
                    {
                        _alarms[worker - 1].WaitOne();
                    }

                    Volatile.Write(ref slot.Asleep, 0);
                    break;
                }
            }

            Drain(worker);
        }
    }

    /// <summary>A counter on a cache line of its own. A queue holds its end in the high half and its next shard in the low.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 192)]
    private struct Slot
    {
        [FieldOffset(64)]
        public long Value;

        [FieldOffset(72)]
        public int Asleep;
    }
}
