namespace HpcSaddle.Distributed;

/// <summary>The transport on MPI_COMM_WORLD. It calls through function pointers, since the library is chosen at run time.</summary>
internal sealed unsafe class MpiProcesses : Processes
{
    // Any one thread at a time may call; the same number in every implementation.
    private const int ThreadSerialized = 2;

    private readonly MpiHandles _handles;
    private readonly delegate* unmanaged<nint, void*, int, nint, nint, nint, int> _allReduce;
    private readonly delegate* unmanaged<void*, int, nint, int, nint, int> _broadcast;
    private readonly delegate* unmanaged<void*, int, nint, void*, int*, int*, nint, int, nint, int> _gather;

    // Null where the host program started MPI, and so must end it.
    private readonly delegate* unmanaged<int> _finalize;
    private bool _hasLeft;

    private MpiProcesses(nint library, MpiHandles handles, bool ownsMpi)
        : base(Ask(library, "MPI_Comm_rank", handles.World), Ask(library, "MPI_Comm_size", handles.World))
    {
        _handles = handles;
        _allReduce = (delegate* unmanaged<nint, void*, int, nint, nint, nint, int>)NativeLibrary.GetExport(library, "MPI_Allreduce");
        _broadcast = (delegate* unmanaged<void*, int, nint, int, nint, int>)NativeLibrary.GetExport(library, "MPI_Bcast");
        _gather = (delegate* unmanaged<void*, int, nint, void*, int*, int*, nint, int, nint, int>)
            NativeLibrary.GetExport(library, "MPI_Gatherv");
        _finalize = ownsMpi ? (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "MPI_Finalize") : null;
    }

    private nint World
    {
        get
        {
            ObjectDisposedException.ThrowIf(_hasLeft, typeof(MpiWorld));
            return _handles.World;
        }
    }

    public static MpiProcesses Join()
    {
        nint library = MpiLibrary.Load();
        if (Holds(library, "MPI_Finalized"))
        {
            throw new InvalidOperationException("MPI has ended in this process, and cannot start twice. Keep one MpiWorld for all solves.");
        }

        bool ownsMpi = !Holds(library, "MPI_Initialized");
        if (ownsMpi)
        {
            int provided;
            var start = (delegate* unmanaged<void*, void*, int, int*, int>)NativeLibrary.GetExport(library, "MPI_Init_thread");
            Check(start(null, null, ThreadSerialized, &provided), "MPI_Init_thread");
        }

        var processes = new MpiProcesses(library, MpiHandles.Of(library), ownsMpi);
        if (processes.Count == 1 && MpiLibrary.Launched is > 1 and int launched)
        {
            processes.Leave();
            throw new InvalidOperationException(
                $"The launcher started {launched} processes, but the MPI library sees one: they belong to different MPIs. "
                + $"Use that library's mpirun, or set {MpiLibrary.Override} to the launcher's library.");
        }

        return processes;
    }

    /// <summary>Ends MPI once all are leaving. Until then, each collective of the others fails, where it would wait for ever.</summary>
    public void Leave()
    {
        var farewell = new InvalidOperationException("It disposed of its MpiWorld while the others still needed it.");
        Exception heard;
        do
        {
            heard = Share(farewell);
        }
        while (heard != farewell);

        _hasLeft = true;
        if (_finalize is not null)
        {
            Check(_finalize(), "MPI_Finalize");
        }
    }

    protected override void AllReduceCore<T>(Span<T> values, Combination combination)
    {
        nint type = typeof(T) == typeof(double) ? _handles.Double
            : typeof(T) == typeof(float) ? _handles.Float
            : typeof(T) == typeof(long) ? _handles.Long
            : throw new NotSupportedException("Only floats, doubles and longs can be reduced.");
        nint operation = combination == Combination.Sum ? _handles.Sum : _handles.Max;
        fixed (T* data = values)
        {
            Check(_allReduce(_handles.InPlace, data, values.Length, type, operation, World), "MPI_Allreduce");
        }
    }

    protected override void BroadcastCore(Span<byte> bytes, int root)
    {
        fixed (byte* data = bytes)
        {
            Check(_broadcast(data, bytes.Length, _handles.Byte, root, World), "MPI_Bcast");
        }
    }

    protected override void GatherCore<T>(ReadOnlySpan<T> part, Span<T> whole, ReadOnlySpan<int> lengths, ReadOnlySpan<int> starts)
    {
        // MPI counts in ints, so counting bytes would stop at 2 GB. Nothing is converted, so any type of the right size serves.
        nint type = sizeof(T) switch
        {
            sizeof(long) => _handles.Long,
            sizeof(float) => _handles.Float,
            sizeof(byte) => _handles.Byte,
            _ => throw new NotSupportedException("Only entries of 1, 4 or 8 bytes can be gathered."),
        };
        fixed (T* own = part, all = whole)
        fixed (int* counts = lengths, offsets = starts)
        {
            Check(_gather(own, part.Length, type, all, counts, offsets, type, 0, World), "MPI_Gatherv");
        }
    }

    private static bool Holds(nint library, string question)
    {
        int flag;
        Check(((delegate* unmanaged<int*, int>)NativeLibrary.GetExport(library, question))(&flag), question);
        return flag != 0;
    }

    private static int Ask(nint library, string question, nint world)
    {
        int answer;
        Check(((delegate* unmanaged<nint, int*, int>)NativeLibrary.GetExport(library, question))(world, &answer), question);
        return answer;
    }

    // By default MPI ends the job on an error, so a code comes back only where the host program has asked for that.
    private static void Check(int code, string function)
    {
        if (code != 0)
        {
            throw new InvalidOperationException($"{function} failed with MPI error {code}.");
        }
    }
}
