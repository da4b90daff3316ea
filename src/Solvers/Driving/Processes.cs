using System.Text;

namespace HpcSaddle.Solvers;

/// <summary>How an all-reduce joins the processes' values.</summary>
internal enum Combination
{
    Sum,
    Max,
}

/// <summary>
/// The processes that share a solve. Every method here is collective: all must call the same ones in the same order, from one
/// thread each. Each begins with a sum of one fixed header, so a process that has failed or gone astray can always be heard,
/// and none waits for ever. Nothing allocates but a failure, <see cref="Gather"/> and what takes text.
/// </summary>
internal abstract class Processes(int rank, int count) : IProcesses
{
    /// <summary>So many doubles are summed inside the header.</summary>
    public const int Room = 11;

    // The header's slots. The signatures are all equal exactly when Count times the sum of their squares is their sum squared.
    private const int Failed = 0, Cancelled = 1, Late = 2, Signature = 3, SignatureSquared = 4, Scalars = 5;
    private const int SignaturePrime = 1_048_573;

    private readonly double[] _header = new double[Scalars + Room];
    private Budget _own = Budget.Until(default);
    private Exception? _shared;

    private enum Operation
    {
        Meet,
        Sum,
        Max,
        Broadcast,
        Gather,
    }

    private enum Blame
    {
        Argument,
        Cancellation,
        Other,
    }

    public int Rank => rank;

    public int Count => count;

    /// <summary>Whether a header since <see cref="Watch"/> has told of a cancelled token. It changes on all processes at once.</summary>
    public bool IsCancelled { get; private set; }

    /// <summary>The same for a clock that has run out.</summary>
    public bool IsLate { get; private set; }

    /// <summary>The all-reduces so far, headers included, and the bytes that this process put into them.</summary>
    public (long Calls, long Bytes) Traffic { get; private set; }

    /// <summary>Begins a call, whose token and clock the headers report. It exchanges nothing.</summary>
    public void Watch(in Budget own)
    {
        _own = own;
        IsCancelled = IsLate = false;
    }

    /// <summary>The header alone. The processes are out of step unless all give the same topic.</summary>
    public void Meet(long topic = 0) => Exchange(Operation.Meet, topic, default);

    public void Sum<T>(Span<T> values)
        where T : unmanaged
    {
        bool fits = typeof(T) == typeof(double) && values.Length <= Room;
        Exchange(Operation.Sum, Size<T>(values), fits ? MemoryMarshal.Cast<T, double>(values) : default);
        if (!fits)
        {
            Reduce(values, Combination.Sum);
        }
    }

    public void Max(Span<double> values)
    {
        Exchange(Operation.Max, Size<double>(values), default);

        // MPI leaves the maximum of a NaN open, so the doubles travel as integers in the same order.
        Span<long> keys = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < keys.Length; i++)
        {
            keys[i] = double.IsNaN(values[i]) ? long.MaxValue : Ordered(keys[i]);
        }

        Reduce(keys, Combination.Max);
        foreach (ref long key in keys)
        {
            key = Ordered(key);
        }
    }

    /// <summary>Gives every process the values of one.</summary>
    public void Broadcast<T>(Span<T> values, int root = 0)
        where T : unmanaged
    {
        Exchange(Operation.Broadcast, Size<T>(values) + root, default);
        BroadcastCore(MemoryMarshal.AsBytes(values), root);
    }

    /// <summary>Gives every process the text of one.</summary>
    public string Broadcast(string text, int root = 0)
    {
        Exchange(Operation.Broadcast, root, default);
        return Tell(text, root);
    }

    /// <summary>The sum of the lengths on the processes before this one, and on all.</summary>
    public (long Start, long Total) Place(long length)
    {
        long[] lengths = Each(length);
        return (lengths[..rank].Sum(), lengths.Sum());
    }

    /// <summary>The parts in the order of the ranks on the first process, and an empty array on the others.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> part)
        where T : unmanaged
    {
        int[] lengths = [.. Each(part.Length).Select(length => (int)length)], starts = new int[count];
        int total = Guard.Fits(lengths.Sum(length => (long)length), nameof(part), "entries on all processes");
        for (int k = 1; k < count; k++)
        {
            starts[k] = starts[k - 1] + lengths[k - 1];
        }

        T[] whole = Together(() => new T[rank == 0 ? total : 0]);
        Exchange(Operation.Gather, Unsafe.SizeOf<T>(), default);
        GatherCore(part, whole, lengths, starts);
        return whole;
    }

    /// <summary>Throws on every process unless all give the same value. <paramref name="what"/> follows "disagree on".</summary>
    public void RequireSame<TValue>(string what, TValue value)
    {
        string own = FormattableString.Invariant($"{value}"), first = Broadcast(own);
        if (Array.IndexOf(Each(own == first ? 0 : 1), 1) is >= 0 and int other)
        {
            throw _shared = new ArgumentException(
                $"The processes disagree on {what}: process 0 has {first}, and process {other} has {Broadcast(own, other)}.");
        }
    }

    /// <summary>The same for a replicated vector, which is compared by a hash. Only a difference allocates.</summary>
    public void RequireSameEntries<T>(string what, ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ulong hash = (ulong)values.Length;
        foreach (T value in values)
        {
            // Adding zero makes -0 and 0 one number.
            hash = (BitOperations.RotateLeft(hash, 29) ^ BitConverter.DoubleToUInt64Bits(value.ToDouble() + 0.0)) * 0x9E3779B97F4A7C15;
        }

        ulong first = hash;
        Broadcast(new Span<ulong>(ref first));
        if (new Spread(this, isSplit: true).Min(hash == first ? count : rank) is var other && other < count)
        {
            throw _shared = new ArgumentException(
                $"The processes disagree on {what}, which each must hold whole: process {other} differs from process 0.");
        }
    }

    /// <summary>Runs work, with or without collectives in it, so that an exception on one process is thrown on all. Calls may nest.</summary>
    public TResult Together<TResult>(Func<TResult> work)
    {
        try
        {
            TResult result = work();
            Meet();
            return result;
        }
        catch (Exception failure) when (IsNews(failure))
        {
            throw Share(failure);
        }
    }

    /// <inheritdoc cref="Together{TResult}"/>
    public void Together(Action work) => Together(() =>
    {
        work();
        return true;
    });

    /// <summary>Whether the other processes have yet to hear of an exception.</summary>
    public bool IsNews(Exception failure) => failure != _shared;

    /// <summary>Joins the others' next header, whatever it is for, and gives the exception that all then throw.</summary>
    public Exception Share(Exception failure)
    {
        Array.Clear(_header);
        _header[Failed] = 1;
        Reduce<double>(_header, Combination.Sum);
        return _shared = Hear(failure);
    }

    /// <summary>An all-reduce in place of floats, doubles or longs, which must leave the same bits on every process.</summary>
    protected abstract void AllReduceCore<T>(Span<T> values, Combination combination)
        where T : unmanaged;

    protected abstract void BroadcastCore(Span<byte> bytes, int root);

    /// <summary>Puts each process's part at its start in the first one's whole. Lengths and starts count entries.</summary>
    protected abstract void GatherCore<T>(ReadOnlySpan<T> part, Span<T> whole, ReadOnlySpan<int> lengths, ReadOnlySpan<int> starts)
        where T : unmanaged;

    private static long Size<T>(ReadOnlySpan<T> values) => (long)values.Length * Unsafe.SizeOf<T>();

    /// <summary>Maps the bits of doubles to integers in the same order, and back.</summary>
    private static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    private long[] Each(long own)
    {
        long[] all = new long[count];
        all[rank] = own;
        Sum<long>(all);
        return all;
    }

    private void Reduce<T>(Span<T> values, Combination combination)
        where T : unmanaged
    {
        Traffic = (Traffic.Calls + 1, Traffic.Bytes + Size<T>(values));
        AllReduceCore(values, combination);
    }

    private void Exchange(Operation operation, long size, Span<double> scalars)
    {
        double signature = (((ulong)size % SignaturePrime * 8) + (ulong)operation) % SignaturePrime;
        Array.Clear(_header);
        _header[Cancelled] = _own.Cancellation.IsCancellationRequested ? 1 : 0;
        _header[Late] = _own.IsOutOfTime ? 1 : 0;
        _header[Signature] = signature;
        _header[SignatureSquared] = signature * signature;
        scalars.CopyTo(_header.AsSpan(Scalars));
        Reduce<double>(_header, Combination.Sum);
        if (_header[Failed] > 0)
        {
            throw _shared = Hear(null);
        }

        if (count * (Int128)(long)_header[SignatureSquared] != Math.BigMul((long)_header[Signature], (long)_header[Signature]))
        {
            throw _shared = new InvalidOperationException(
                "The processes are out of step. Each must make the same calls in the same order, with the same limits and sizes.");
        }

        IsCancelled |= _header[Cancelled] > 0;
        IsLate |= _header[Late] > 0;
        _header.AsSpan(Scalars, scalars.Length).CopyTo(scalars);
    }

    /// <summary>After a header with a failure in it: the exception of the first process that failed, as this one should throw it.</summary>
    private Exception Hear(Exception? own)
    {
        Blame blame = own is OperationCanceledException ? Blame.Cancellation : own is ArgumentException ? Blame.Argument : Blame.Other;
        long[] blames = new long[count];
        blames[rank] = own is null ? 0 : 1 + (long)blame;
        Reduce<long>(blames, Combination.Sum);
        int first = blames.AsSpan().IndexOfAnyExcept(0);
        string message = Tell(own?.Message ?? "", first);
        Span<long> alike = [own?.Message == message ? 1 : 0];
        Reduce(alike, Combination.Sum);

        // What went wrong everywhere in the same way is no one process's fault.
        string named = FormattableString.Invariant($"Process {first}: {message}");
        return (Blame)(blames[first] - 1) switch
        {
            Blame.Cancellation => new OperationCanceledException(message, own, _own.Cancellation),
            _ when alike[0] == count => own!,
            Blame.Argument => new ArgumentException(named, own),
            _ => new InvalidOperationException(named, own),
        };
    }

    private string Tell(string text, int root)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        Span<int> length = [bytes.Length];
        BroadcastCore(MemoryMarshal.AsBytes(length), root);
        Array.Resize(ref bytes, length[0]);
        BroadcastCore(bytes, root);
        return Encoding.UTF8.GetString(bytes);
    }
}
