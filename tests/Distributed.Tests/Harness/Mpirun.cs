using System.Diagnostics;
using System.Globalization;

namespace HpcSaddle.Distributed.Tests;

/// <summary>How the processes talk. The first two are Open MPI's. None leaves this machine.</summary>
public enum Link
{
    SharedMemory,
    Tcp,
    Mpich,
}

/// <summary>A running mpirun. Disposing of it kills what is left of its process tree.</summary>
internal sealed class Mpirun : IDisposable
{
    private readonly Task<string> _output, _errors;

    private Mpirun(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Process = Process.Start(start);
        Process.StandardInput.Close();
        _output = Process.StandardOutput.ReadToEndAsync();
        _errors = Process.StandardError.ReadToEndAsync();
    }

    public static string Dotnet { get; } = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>One, two and three processes over both of Open MPI's links. One process uses neither.</summary>
    public static TheoryData<Link, int> Layouts { get; } = new()
    {
        { Link.SharedMemory, 1 },
        { Link.SharedMemory, 2 },
        { Link.SharedMemory, 3 },
        { Link.Tcp, 2 },
        { Link.Tcp, 3 },
    };

    public Process Process { get; }

    /// <summary>Runs a static method on every process (see <see cref="Worker"/>), fails if it throws on any, and gives the output.</summary>
    public static string Run(Link link, int count, Delegate body, params string[] arguments)
    {
        using Mpirun job = Start(link, count, Worker.Command(body, arguments));
        (int exitCode, string output, string errors) = job.Wait();
        Assert.True(exitCode == 0, $"mpirun ended with {exitCode}.\n{errors}\n{output}");
        return output;
    }

    /// <summary>Starts any command. It skips the test where that MPI is not installed.</summary>
    public static Mpirun Start(Link link, int count, params string[] command) =>
        new([.. Launcher(link), "-n", count.ToString(CultureInfo.InvariantCulture), .. command]);

    public (int ExitCode, string Output, string Errors) Wait(int seconds = 300)
    {
        bool ended = Process.WaitForExit(TimeSpan.FromSeconds(seconds));
        Process.Kill(entireProcessTree: true);
        Assert.True(ended, $"mpirun still ran after {seconds} s.\n{_errors.Result}\n{_output.Result}");
        return (Process.ExitCode, _output.Result, _errors.Result);
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.Dispose();
    }

    private static string[] Launcher(Link link)
    {
        if (link == Link.Mpich)
        {
            string hydra = OnPath("mpiexec.hydra");
            Skip.If(hydra is null, "MPICH is not installed.");
            return [hydra, .. "-launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1 -genv UCX_TLS self,sm".Split(' ')];
        }

        // Where two MPIs are installed, plain mpirun may be either.
        string mpirun = OnPath("mpirun.openmpi") ?? (OnPath("ompi_info") is null ? null : OnPath("mpirun"));
        Skip.If(mpirun is null, "Open MPI is not installed.");
        string transport = link == Link.Tcp ? "self,tcp --mca btl_tcp_if_include lo" : "self,vader";
        string options = "--allow-run-as-root --oversubscribe --bind-to none --mca mpi_yield_when_idle 1 "
            + $"--mca oob_tcp_if_include lo --mca pml ob1 --mca btl {transport}";
        return [mpirun, .. options.Split(' ')];
    }

    private static string OnPath(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);
}
