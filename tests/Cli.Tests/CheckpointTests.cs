namespace HpcSaddle.Cli.Tests;

public class CheckpointTests : ToolTest
{
    private string Checkpoint => Path.Combine(Folder, "checkpoint.json");

    [Theory]
    [InlineData("solve workshop.mps")]
    [InlineData("solve workshop.mps --max-iterations 21")]
    [InlineData("solve portfolio.qps")]
    [InlineData("solve bluffing.efg")]
    [InlineData("solve blotto.csv --max-iterations 40")]
    [InlineData("fit points.libsvm --model svm --lambda 0.01 --intercept")]
    public void CheckpointsChangeNoBitAndEndAsTheAnswer(string line)
    {
        Outcome plain = Run([.. Words(line), "--json"]);
        Outcome saving = Run([.. Words(line), "--json", "--checkpoint", Checkpoint, "--checkpoint-every", "0"]);
        Assert.Equal(WithoutTime(plain.Output), WithoutTime(saving.Output));
        Assert.Equal(saving.Output, File.ReadAllText(Checkpoint));
    }

    [Fact]
    public async Task ARunningSolveKeepsAWholeCheckpointThatOnlyImproves()
    {
        using var stop = new CancellationTokenSource();
        Task<Outcome> run = Task.Run(() => Run([.. Endless(), "--checkpoint", Checkpoint, "--checkpoint-every", "0"], stop.Token));
        List<double> errors = [];
        while (errors.Distinct().Count() < 3 && !run.IsCompleted)
        {
            errors.AddRange(File.Exists(Checkpoint) ? [JsonElement.Parse(await File.ReadAllTextAsync(Checkpoint)).Number("error")] : []);
            await Task.Delay(1);
        }

        await stop.CancelAsync();
        Assert.Equal("cancelled", (await run).Json.Text("status"));
        Assert.Equal(errors.OrderDescending(), errors);
    }

    [Fact]
    public async Task ACheckpointThatCannotBeWrittenOnlyWarns()
    {
        string folder = Directory.CreateDirectory(Path.Combine(Folder, "here")).FullName, path = Path.Combine(folder, "point.json");
        using var stop = new CancellationTokenSource();
        using var output = new StringWriter();
        using var error = new StoppingWriter(stop);
        string[] args = [.. Endless(), "--checkpoint", path, "--checkpoint-every", "0"];
        Task<int> run = Task.Run(() => Tool.Run(args, new(output, error), stop.Token));
        SpinWait.SpinUntil(() => File.Exists(path) || run.IsCompleted);
        Directory.Move(folder, Path.Combine(Folder, "gone"));
        Assert.Equal(2, await run);
        Assert.Equal("cancelled", JsonElement.Parse(output.ToString()).Text("status"));
    }

    [Fact]
    public void TheTimeLimitCoversAllSlices() => Assert.Equal(
        "time_limit",
            Run([.. Endless(), "--checkpoint", Checkpoint, "--checkpoint-every", "0.01", "--time-limit", "0.1"]).Json.Text("status"));

    [Fact]
    public void ARunWithoutAPointLeavesItsStart()
    {
        string output = Path.Combine(Folder, "answer.json");
        Solved("solve", Sample("workshop.mps"), "--checkpoint", Checkpoint, "--output", output);
        string saved = File.ReadAllText(output);
        Assert.Equal(
            1, Run(["solve", Sample("workshop.mps"), "--start", output, "--output", output, "--checkpoint", Checkpoint], new(true)).Exit);
        Assert.Equal([saved, saved], [File.ReadAllText(output), File.ReadAllText(Checkpoint)]);
    }

    private static string[] WithoutTime(string json) =>
        [.. json.Split('\n').Where(line => !line.Contains("solve_seconds", StringComparison.Ordinal))];

    /// <summary>Frank-Wolfe gains digits far too slowly to finish.</summary>
    private static string[] Endless() => Words("solve blotto.csv --method frank-wolfe --tol 1e-14 --max-iterations 1e9 --json");

    /// <summary>Cancels the run when it warns of its file.</summary>
    private sealed class StoppingWriter(CancellationTokenSource stop) : StringWriter
    {
        public override void Write(string value)
        {
            if (value.Contains("warning", StringComparison.Ordinal) && value.Contains("cannot be written", StringComparison.Ordinal))
            {
                stop.Cancel();
            }
        }
    }
}
