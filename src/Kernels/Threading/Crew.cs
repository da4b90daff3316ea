using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace HpcSaddle.Kernels;

/// <summary>
/// The threads of a <see cref="WorkerTeam"/> and all that they share. They keep this object alive, so it must never refer to
/// the team: a team that its users have dropped can then be finalised, and stop them.
/// </summary>
internal sealed unsafe class Crew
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
    private volatile bool _stopped;

    public Crew(int threads)
    {
        _slots = new Slot[threads];
        _alarms = new AutoResetEvent[threads - 1];
        _workers = new Thread[threads - 1];
        for (int k = 0; k < _workers.Length; k++)
        {
            _alarms[k] = new AutoResetEvent(false);
            _workers[k] = new Thread(worker => Work((int)worker!)) { IsBackground = true, Name = "HpcSaddle worker" };
        }
    }

    public int Threads => _slots.Length;

    public bool IsStopped => _stopped;

    public void Start()
    {
        for (int k = 0; k < _workers.Length; k++)
        {
            _workers[k].UnsafeStart(k + 1);
        }
    }

    /// <summary>Runs every shard of a job, unless another job is in progress.</summary>
    public bool TryRun<TJob>(ref TJob job, int shards)
        where TJob : IShardJob, allows ref struct
    {
        if (Interlocked.Exchange(ref _busy, 1) == 1)
        {
            return false;
        }

        // The job stays in the caller's frame, which neither moves nor ends before the last shard does.
        Share(&Invoke<TJob>, Unsafe.AsPointer(ref job), shards);
        return true;
    }

    /// <summary>Tells the workers to end, and waits for them if asked to and no job is in progress.</summary>
    public void Stop(bool wait)
    {
        if (Interlocked.Exchange(ref _stopped, true))
        {
            return;
        }

        // Without the wait a worker or a job may still use the alarms, so they are left to their finalisers.
        wait &= Interlocked.Exchange(ref _busy, 1) == 0;
        for (int k = 0; k < _workers.Length; k++)
        {
            _alarms[k].Set();
            if (wait)
            {
                _workers[k].Join();
                _alarms[k].Dispose();
            }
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
        while (!_stopped)
        {
            long idleSince = Stopwatch.GetTimestamp();
            for (int spins = 0; !HasShard(Volatile.Read(ref slot.Value)) && !_stopped; spins++)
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
