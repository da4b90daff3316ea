using System.Globalization;
using HpcSaddle.Distributed;

namespace HpcSaddle.Cli;

/// <summary>The tool as one of the processes that mpirun started. Nothing else in it touches MPI.</summary>
internal static class Launch
{
    /// <summary>This process's part of its host's cores. Threads that wait for each other must not share one.</summary>
    public static int Cores =>
        Math.Max(1, Environment.ProcessorCount / (Count("OMPI_COMM_WORLD_LOCAL_SIZE") ?? Count("MPI_LOCALNRANKS") ?? 1));

    public static int Run(string[] args, CancellationToken cancellation)
    {
        // Open MPI gives each process a terminal, even when its own output goes to a file. .NET would write control codes to it.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        var terminal = Terminal.OfProcess();
        MpiWorld world;
        try
        {
            world = MpiWorld.Join();
        }
        catch (Exception e) when (e is DllNotFoundException or InvalidOperationException)
        {
            return Tool.Refuse(terminal, e.Message);
        }

        using (world)
        {
            return Tool.Run(args, terminal, cancellation, world.Processes);
        }
    }

    private static int? Count(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out int count) && count > 0 ? count : null;
}
