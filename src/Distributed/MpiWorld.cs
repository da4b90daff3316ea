namespace HpcSaddle.Distributed;

/// <summary>
/// The processes that one <c>mpirun</c> started. All must make the same calls, on the world and on its solvers, in the same order
/// and from one thread at a time.
/// </summary>
public sealed class MpiWorld : IDisposable
{
    private static readonly Lock s_gate = new();
    private static MpiWorld? s_open;

    private readonly MpiProcesses _processes;

    private MpiWorld(MpiProcesses processes) => _processes = processes;

    /// <summary>This process's number, from 0.</summary>
    public int Rank => _processes.Rank;

    /// <summary>The number of processes; 1 without a launcher.</summary>
    public int Count => _processes.Count;

    internal Processes Processes
    {
        get
        {
            ObjectDisposedException.ThrowIf(s_open != this, this);
            return _processes;
        }
    }

    /// <summary>
    /// Loads the launcher's MPI library, or the one that the environment variable <c>HPCSADDLE_MPI</c> names, and starts MPI unless
    /// the program has done so. MPI starts only once in a process, so keep one world for all solves.
    /// </summary>
    /// <exception cref="DllNotFoundException">There is no MPI library. The message says what to install.</exception>
    /// <exception cref="InvalidOperationException">A world is open, MPI has ended, or the launcher belongs to another MPI.</exception>
    public static MpiWorld Join()
    {
        lock (s_gate)
        {
            return s_open is null
                ? s_open = new(MpiProcesses.Join())
                : throw new InvalidOperationException("This process has an open MpiWorld. Use that one for all solves.");
        }
    }

    /// <summary>Joins the parts of a split vector in the order of the ranks. Process 0 gets the whole, and the others an empty array.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> part)
        where T : unmanaged, IFloatingPointIeee754<T> => Processes.Gather(part);

    /// <summary>
    /// Waits for the other processes to do the same, and ends MPI if <see cref="Join"/> started it. Any that still solve get an
    /// exception which names this process.
    /// </summary>
    public void Dispose()
    {
        lock (s_gate)
        {
            if (s_open == this)
            {
                s_open = null;
                _processes.Leave();
            }
        }
    }
}
