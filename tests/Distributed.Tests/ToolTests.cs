using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace HpcSaddle.Distributed.Tests;

/// <summary>What only real processes can show. The tool's own tests cover the rest on threads.</summary>
public sealed class ToolTests : IDisposable
{
    // The same configuration and framework as this assembly.
    private static readonly string s_tool = Path.Combine(
        SharedData.ProjectRoot,
        "src/Cli",
        Path.GetRelativePath(Path.Combine(SharedData.ProjectRoot, "tests/Distributed.Tests"), AppContext.BaseDirectory),
        "HpcSaddle.Cli.dll");

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    private string Program => Path.Combine(_folder, "cover.mps");

    private string Checkpoint => Path.Combine(_folder, "point.json");

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [SkippableTheory]
    [InlineData(Link.SharedMemory)]
    [InlineData(Link.Tcp)]
    [InlineData(Link.Mpich)]
    public void TheOutputIsOneWholeAnswer(Link link)
    {
        JsonElement answer = Answer(link, 2, exitCode: 0, "solve", Path.Combine(SharedData.ProjectRoot, "samples/data/workshop.mps"));
        Assert.Equal(2, answer.GetProperty("processes").GetInt32());
        Assert.Equal([24, 14, 0], answer.GetProperty("x").EnumerateArray().Select(entry => Math.Round(entry.GetDouble(), 3)));
    }

    [SkippableFact]
    public void AMistakeGetsOneMessage()
    {
        using Mpirun job = Start(Link.SharedMemory, 3, "solve", Program, "--tol", "none");
        (int exitCode, string output, string errors) = job.Wait();
        Assert.Equal((2, ""), (exitCode, output));
        Assert.Contains("--tol takes", Assert.Single(errors.Split('\n'), line => line.StartsWith("hpcsaddle:", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void ALostProcessEndsTheJobAndTheCheckpointFinishesIt()
    {
        using (Mpirun job = StartLongRun())
        {
            Signal("KILL", rank: 1);
            (int exitCode, string output, _) = job.Wait();
            Assert.NotEqual(0, exitCode);
            Assert.DoesNotContain("optimal", output);
        }

        double saved = Saved().GetProperty("objective").GetDouble();
        JsonElement start = Answer(Link.SharedMemory, 3, exitCode: 1, "solve", Program, "--start", Checkpoint, "--max-iterations", "0");
        Assert.Equal(saved, start.GetProperty("objective").GetDouble(), 1e-9 * saved);
        JsonElement finished =
            Answer(Link.SharedMemory, 3, exitCode: 0, "solve", Program, "--start", Checkpoint, "--checkpoint", Checkpoint);
        double optimum = Answer(Link.SharedMemory, 1, exitCode: 0, "solve", Program).GetProperty("objective").GetDouble();
        Assert.Equal(optimum, finished.GetProperty("objective").GetDouble(), 1e-5 * optimum);
        Assert.Equal("optimal", Saved().GetProperty("status").GetString());
    }

    [SkippableFact]
    public void ASignalToOneProcessStopsAllWithTheBestPoint()
    {
        using Mpirun job = StartLongRun();
        Signal("TERM", rank: 1);
        (int exitCode, string output, _) = job.Wait();
        Assert.Equal((1, "cancelled"), (exitCode, JsonElement.Parse(output).GetProperty("status").GetString()));
        Assert.Equal(300, Saved().GetProperty("x").GetArrayLength());
    }

    private JsonElement Saved() => JsonElement.Parse(File.ReadAllText(Checkpoint));

    /// <summary>Each process leaves its id in the folder, so that a signal can reach no other.</summary>
    private Mpirun Start(Link link, int count, params string[] arguments) => Mpirun.Start(
        link,
        count,
        ["sh", "-c", "echo $$ >\"$0/id$OMPI_COMM_WORLD_RANK\"; exec \"$@\"", _folder,
            Mpirun.Dotnet, s_tool, .. arguments, "--distributed", "--json"]);

    private JsonElement Answer(Link link, int count, int exitCode, params string[] arguments)
    {
        using Mpirun job = Start(link, count, arguments);
        (int code, string output, string errors) = job.Wait();
        Assert.True(code == exitCode, $"mpirun ended with {code}.\n{errors}\n{output}");
        return JsonElement.Parse(output);
    }

    /// <summary>Gives a job that has saved some progress. No run meets its tolerance, and giving up takes 20,000 iterations.</summary>
    private Mpirun StartLongRun()
    {
        var random = new Random(1);
        IEnumerable<int> rows = Enumerable.Range(0, 100);
        File.WriteAllLines(Program, [
            "ROWS", " N cost", .. rows.Select(i => $" G r{i}"),
            "COLUMNS", .. Enumerable.Range(0, 300).Select(j => $" x{j} cost {random.Next(50, 100)}\n"
                + string.Concat(rows.Where(i => i == j % 100 || random.Next(12) == 0).Select(i => $" x{j} r{i} {random.Next(1, 10)}\n"))),
            "RHS", .. rows.Select(i => $" set r{i} {random.Next(10, 20)}"), "ENDATA"]);
        Mpirun job = Start(Link.SharedMemory, 2, "solve", Program, "--tol", "2e-16", "--checkpoint", Checkpoint, "--checkpoint-every", "0");
        if (!SpinWait.SpinUntil(
            () => job.Process.HasExited || (File.Exists(Checkpoint) && Saved().GetProperty("error").GetDouble() < 0.1), 120_000)
            || job.Process.HasExited)
        {
            Assert.Fail($"The job made no checkpoint while it ran: {job.Wait(seconds: 1)}");
        }

        return job;
    }

    private void Signal(string name, int rank)
    {
        int id = int.Parse(File.ReadAllText(Path.Combine(_folder, $"id{rank}")), CultureInfo.InvariantCulture);
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {id}"]);
        kill.WaitForExit();
        Assert.Equal(0, kill.ExitCode);
    }
}
