namespace HpcSaddle.Cli.Tests;

/// <summary>The tool among processes, which threads stand in for.</summary>
public class DistributedTests : ToolTest
{
    private const string Svm = "fit points.libsvm --model svm --lambda 0.01 --intercept";

    // Split by rows. Its optimum is at 4/3 and 1/3.
    private const string Tall = "ROWS\n N c\n G a\n G b\n L d\nCOLUMNS\n u c 1 a 1\n u b 2 d 1\n v c 1 a 2\n v b 1 d 1\n"
        + "RHS\n s a 2 b 3\n s d 9 c -5\nENDATA\n";

    [Theory]
    [InlineData("solve workshop.mps", 1)]
    [InlineData("solve workshop.mps", 2)]
    [InlineData("solve workshop.mps", 4)]
    [InlineData(Svm, 3)]
    [InlineData("fit points.libsvm --model lasso --lambda 0.01", 2)]
    [InlineData("fit points.libsvm --model elastic-net --lambda 0.01 --l1-ratio 0.2 --intercept", 3)]
    public void TheAnswerIsThatOfOneProcess(string line, int count) => AssertSameAnswer(Words(line), count);

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    public void ATallProgramIsSplitByRows(int count) => AssertSameAnswer(["solve", Write("tall.mps", Tall)], count);

    [Theory]
    [InlineData("0 1:1\n0 1:2\n5 1:-1 2:1\n")]
    [InlineData("0 1:1\n1 1:2\n5 1:-1 2:1\n")]
    public void ClassesAreThoseOfTheWholeFile(string text) =>
        AssertSameAnswer(["fit", Write("data", text), "--model", "ridge", "--lambda", "0.1"], 4);

    [Theory]
    [InlineData("ROWS\n N c\n G a\n L b\nCOLUMNS\n u a 1 b 1\n v a 1 b 1\n w c 1\nRHS\n s a 2 b 1\nENDATA\n", "infeasibility_ray", 2)]
    [InlineData("ROWS\n N c\n G a\n L b\nCOLUMNS\n u a 1 b 1\nRHS\n s a 2 b 1\nENDATA\n", "infeasibility_ray", 2)]
    [InlineData("ROWS\n N c\n G a\nCOLUMNS\n u c -1 a 1\n v c 1 a 1\nENDATA\n", "unbounded_ray", 2)]
    public void ARayIsWhole(string text, string key, int length)
    {
        Assert.Equal(length, Split(3, "solve", Write("plan.mps", text), "--json").Json.Read<double[]>(key).Length);
        Assert.Equal(1, Split(3, "solve", Write("plan.mps", text)).Exit);
    }

    [Theory]
    [InlineData(false, "{\"x\": [24, 14, 3], \"y\": [1, 4, 0]}")]
    [InlineData(false, "{\"x\": [24, 14, 0], \"y\": [1, 1, 0]}")]
    [InlineData(true, "{\"x\": [1, 0.5], \"y\": [0.333, 0.333, 0]}")]
    public void TheSummaryNamesTheSameWorstEntry(bool isTall, string start)
    {
        string[] args =
            ["solve", isTall ? Write("tall.mps", Tall) : Sample("workshop.mps"), "--start", Write("start", start), "--max-iterations", "0"];
        string summary = Split(3, args).Output;
        Assert.Contains("Worst", summary, StringComparison.Ordinal);
        Assert.Contains(" on 3 processes of ", summary, StringComparison.Ordinal);
        Assert.Equal(WithoutWork(Run(args).Output), WithoutWork(summary));

        static string[] WithoutWork(string text) => [.. text.Split('\n').Where(line => !line.StartsWith("Work", StringComparison.Ordinal))];
    }

    [Theory]
    [InlineData("solve workshop.mps")]
    [InlineData(Svm)]
    public void ACheckpointServesAnyNumberOfProcesses(string line)
    {
        string path = Path.Combine(Folder, "point.csv");
        string[] args = [.. Words(line), "--json", "--tol", "1e-11"];
        JsonElement plain = Split(2, args).Json, saving = Split(2, [.. args, "--checkpoint", path, "--checkpoint-every", "0"]).Json;
        Assert.Equal((plain.Number("objective"), plain.Number("iterations")), (saving.Number("objective"), saving.Number("iterations")));
        Assert.Equal(0, Split(3, [.. Words(line), "--start", path, "--max-iterations", "0"]).Exit);
        Solved([.. Words(line), "--start", path, "--max-iterations", "0"]);
    }

    [Theory]
    [InlineData("solve blotto.csv", "a game cannot be split")]
    [InlineData("solve bluffing.efg", "a game cannot be split")]
    [InlineData("solve portfolio.qps", "a quadratic program cannot be split")]
    [InlineData("solve workshop.mps --method interior-point", "cannot split")]
    [InlineData(Svm + " --method coordinate", "one process")]
    [InlineData(Svm + " --method rpd", "one process")]
    [InlineData("solve absent.mps", "there is no such file")]
    [InlineData("solve workshop.mps --tol 0", "--tol takes")]
    [InlineData("solve workshop.mps --start absent.json", "Process 0: absent.json: there is no such file")]
    [InlineData("solve workshop.mps --output absent/answer.json", "its folder does not exist")]
    public void ARefusalIsOneMessage(string line, string cause) => AssertRefused(Split(3, Words(line)), cause);

    [Theory]
    [InlineData("solve absent.mps", "Process 1: ")]
    [InlineData("solve portfolio.qps", "disagree on the file's content")]
    [InlineData("solve workshop.mps --tol 1e-3", "disagree on the option Tolerance")]
    [InlineData("solve workshop.mps --checkpoint point.json", "disagree on --checkpoint")]
    [InlineData("solve workshop.mps --tol", "Process 1: --tol needs a value")]
    public void OneProcessThatDiffersEndsAll(string line, string cause) =>
        AssertRefused(Split(3, rank => Words(rank == 1 ? line : "solve workshop.mps"), cancelledRank: -1), cause);

    [Fact]
    public void OneProcessThatIsInterruptedStopsAll() =>
        Assert.Equal("cancelled", Split(3, _ => Words(Svm + " --json"), cancelledRank: 2).Json.Text("status"));

    [Fact]
    public void TheTimeLimitEndsAllInOneSlice()
    {
        string[] slices = ["--checkpoint", Path.Combine(Folder, "point.json"), "--checkpoint-every", "0.005", "--time-limit", "0.05"];
        Assert.Equal(
            "time_limit", Split(3, [.. Words(Svm), "--json", "--tol", "2e-16", "--method", "egmm", .. slices]).Json.Text("status"));
    }

    private static Outcome Split(int count, params string[] args) => Split(count, _ => args, cancelledRank: -1);

    /// <summary>The outcome on the first process. The others must be silent, and end with its status.</summary>
    private static Outcome Split(int count, Func<int, string[]> args, int cancelledRank)
    {
        Outcome[] outcomes = ThreadProcesses.Run(count, processes =>
        {
            using StringWriter output = new(), error = new();
            int exit = Tool.Run(
                ["--distributed", .. args(processes.Rank)], new(output, error), new(processes.Rank == cancelledRank), processes);
            return new Outcome(exit, output.ToString(), error.ToString());
        });
        Assert.All(outcomes[1..], outcome => Assert.Equal(new(outcomes[0].Exit, "", ""), outcome));
        return outcomes[0];
    }

    private static void AssertSameAnswer(string[] args, int count)
    {
        string[] work = ["iterations", "gradient_calls", "operator_products", "method", "threads", "solve_seconds"];
        JsonElement whole = Solved([.. args, "--tol", "1e-12"]), split = Split(count, [.. args, "--tol", "1e-12", "--json"]).Json;
        Assert.Equal(count, split.Number("processes"));
        Assert.Equal(whole.EnumerateObject().Count() + 1, split.EnumerateObject().Count());
        foreach (JsonProperty field in whole.EnumerateObject().ExceptBy(work, field => field.Name))
        {
            Assert.Equal(Entries(field.Value), Entries(split.GetProperty(field.Name)), (left, right) =>
                left.ValueKind == JsonValueKind.Number
                    ? Math.Abs(left.GetDouble() - right.GetDouble()) <= 1e-4 : JsonElement.DeepEquals(left, right));
        }

        static JsonElement[] Entries(JsonElement json) => json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [json];
    }
}
