using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using HpcSaddle.Solvers;

namespace HpcSaddle.Testing;

/// <summary>A transport on threads, so that a distributed solve is tested without MPI. What would hang under MPI throws here.</summary>
internal sealed unsafe class ThreadProcesses : Processes
{
    private readonly Table _table;
    private byte[] _result = new byte[1 << 16];

    private ThreadProcesses(int rank, Table table)
        : base(rank, table.Parts.Length) => _table = table;

    /// <summary>Lets a test act at an exact moment of a run.</summary>
    public Action OnAllReduce { get; set; }

    /// <summary>Runs the same code as each of several processes, and gives their results by rank.</summary>
    public static TResult[] Run<TResult>(int count, Func<Processes, TResult> body)
    {
        var table = new Table(count);
        var results = new TResult[count];
        ExceptionDispatchInfo failure = null;
        Thread[] threads = [.. Enumerable.Range(0, count).Select(rank => new Thread(() =>
        {
            try
            {
                results[rank] = body(new ThreadProcesses(rank, table));
            }
            catch (Exception exception)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
            }

            table.Leave();
        }) { IsBackground = true })];
        Array.ForEach(threads, thread => thread.Start());
        Array.ForEach(threads, thread => thread.Join());
        failure?.Throw();
        return results;
    }

    public static void Run(int count, Action<Processes> body) => Run(count, processes =>
    {
        body(processes);
        return true;
    });

    protected override void AllReduceCore<T>(Span<T> values, Combination combination)
    {
        OnAllReduce?.Invoke();
        Span<byte> bytes = MemoryMarshal.AsBytes(values);
        _result = _result.Length < bytes.Length ? new byte[bytes.Length] : _result;
        Span<byte> result = _result.AsSpan(0, bytes.Length);
        fixed (byte* own = bytes)
        {
            Post(own, bytes.Length);
            Part(0, bytes.Length).CopyTo(result);
            for (int other = 1; other < Count; other++)
            {
                Combiner join = typeof(T) == typeof(double) ? Join<double> : typeof(T) == typeof(float) ? Join<float> : Join<long>;
                join(result, Part(other, bytes.Length), combination);
            }

            _table.Wait();
        }

        result.CopyTo(bytes);
    }

    protected override void BroadcastCore(Span<byte> bytes, int root)
    {
        fixed (byte* own = bytes)
        {
            Post(own, bytes.Length);
            if (Rank != root)
            {
                Part(root, bytes.Length).CopyTo(bytes);
            }

            _table.Wait();
        }
    }

    protected override void GatherCore<T>(ReadOnlySpan<T> part, Span<T> whole, ReadOnlySpan<int> lengths, ReadOnlySpan<int> starts)
    {
        fixed (T* own = part)
        {
            Post(own, part.Length * sizeof(T));
            for (int other = 0; Rank == 0 && other < Count; other++)
            {
                Part(other, lengths[other] * sizeof(T)).CopyTo(MemoryMarshal.AsBytes(whole[starts[other]..]));
            }

            _table.Wait();
        }
    }

    private static void Join<T>(Span<byte> result, Span<byte> part, Combination combination)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        Span<T> total = MemoryMarshal.Cast<byte, T>(result), terms = MemoryMarshal.Cast<byte, T>(part);
        for (int i = 0; i < total.Length; i++)
        {
            total[i] = combination == Combination.Sum ? total[i] + terms[i] : T.Max(total[i], terms[i]);
        }
    }

    private void Post(void* address, int length)
    {
        _table.Parts[Rank] = ((nint)address, length);
        _table.Wait();
    }

    private Span<byte> Part(int rank, int length) => _table.Parts[rank].Length == length
        ? new((void*)_table.Parts[rank].Address, length)
        : throw new NotSupportedException("The transport was given parts of unequal lengths.");

    private delegate void Combiner(Span<byte> result, Span<byte> part, Combination combination);

    private sealed class Table(int count)
    {
        private int _waiting, _round;
        private volatile bool _isDeserted;

        public (nint Address, int Length)[] Parts { get; } = new (nint, int)[count];

        public void Leave() => _isDeserted = true;

        public void Wait()
        {
            int round = Volatile.Read(ref _round);
            if (Interlocked.Increment(ref _waiting) == count)
            {
                _waiting = 0;
                Volatile.Write(ref _round, round + 1);
            }

            for (var spin = default(SpinWait); Volatile.Read(ref _round) == round; spin.SpinOnce(sleep1Threshold: -1))
            {
                if (_isDeserted && Volatile.Read(ref _round) == round)
                {
                    throw new TimeoutException("A process waits for one that has ended, which under MPI is a hang.");
                }
            }
        }
    }
}
