using System.Diagnostics;

namespace HpcSaddle.Cli.Tests;

public class ProgressTests : ToolTest
{
    private const int Links = 100_000;

    [Fact]
    public void ATerminalGetsOneRedrawnLineThatFitsAndIsErased()
    {
        using StringWriter output = new(), error = new();
        Tool.Run([.. LongRun(), "--time-limit", "2"], new(output, error, () => 50), CancellationToken.None);
        string[] frames = error.ToString().Split('\r');
        Assert.Contains(frames, frame => frame.Contains("iteration", StringComparison.Ordinal) && frame.Contains("gap", StringComparison.Ordinal));
        Assert.All(frames, frame => Assert.Matches("^[ -~]{0,49}$", frame));
        Assert.Matches("\r +\r$", error.ToString());
    }

    [SkippableFact]
    public async Task APipedRunShowsLifeAndASignalGivesTheBestPoint()
    {
        Skip.If(OperatingSystem.IsWindows(), "There is no kill command.");
        string[] args = [typeof(Tool).Assembly.Location, .. LongRun(), "--time-limit", "60", "--json"];
        using Process tool = Process.Start(new ProcessStartInfo("dotnet", args) { RedirectStandardOutput = true, RedirectStandardError = true });
        string line;
        do
        {
            line = await tool.StandardError.ReadLineAsync();
        }
        while (line?.Contains("iteration", StringComparison.Ordinal) == false);

        Assert.Matches("^[0-9.]+ s  iteration [ -~]+$", line);

        // Not SIGINT, which a test run in the background inherits as ignored. The tool treats the two alike.
        using Process kill = Process.Start("sh", ["-c", $"kill -TERM {tool.Id}"]);
        JsonElement json = JsonElement.Parse(await tool.StandardOutput.ReadToEndAsync());
        await tool.WaitForExitAsync();
        Assert.Equal((1, "cancelled"), (tool.ExitCode, json.Text("status")));
        Assert.Equal(Links, json.Read<double[]>("x").Length);
        Assert.True(json.Number("iterations") > 0);
    }

    /// <summary>A chain of equal variables. An iteration carries the first one's value only one link further.</summary>
    private string[] LongRun()
    {
        string rows = string.Concat(Enumerable.Range(0, Links + 1).Select(k => $" {(k < Links ? 'E' : 'N')} r{k}\n"));
        string columns = string.Concat(Enumerable.Range(0, Links).Select(k => $" v{k} r{k} 1 r{k + 1} -1\n"));
        return ["solve", Write("chain.mps", $"NAME\nROWS\n{rows}COLUMNS\n{columns}RHS\n b r0 1\nENDATA\n"), "--threads", "1", "--factor-memory", "0"];
    }
}
