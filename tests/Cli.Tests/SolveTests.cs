using System.Globalization;
using System.IO.Compression;

namespace HpcSaddle.Cli.Tests;

public class SolveTests : ToolTest
{
    [Fact]
    public void BlottosStrategiesCertifyItsValue()
    {
        JsonElement json = Solved("solve", Sample("blotto.csv"), "--threads", "1");
        string[][] cells = [.. File.ReadLines(Sample("blotto.csv")).Select(line => line.Split(','))];
        double[][] payoffs = [.. cells[1..].Select(row => row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray())];
        double[] rows = json.Read<double[]>("row_strategy"), columns = json.Read<double[]>("column_strategy");
        double atMost = payoffs.Max(row => row.Zip(columns, (a, b) => a * b).Sum());
        double atLeast = columns.Select((_, j) => payoffs.Zip(rows, (row, p) => row[j] * p).Sum()).Min();
        Assert.Equal(atMost - atLeast, json.Number("gap"), 1e-12);
        Assert.InRange(json.Number("gap"), 0, 1e-6 * 3);
        Assert.InRange(json.Number("objective"), atLeast - 1e-12, atMost + 1e-12);
        Assert.Equal(cells[0][1..], json.Read<string[]>("column_names"));
        Assert.Equal((1, Kernels.Simd.VectorBits), (json.Read<int>("threads"), json.Read<int>("vector_bits")));
        Assert.All(["primal_residual", "dual_residual", "iterations", "solve_seconds"], key => Assert.True(json.Number(key) >= 0));
    }

    [Fact]
    public void AConstantSumGameKeepsItsOwnPayoffs() => Assert.Equal(0.75, Solved("solve", Sample("penalty.nfg")).Number("objective"), 1e-6);

    [Fact]
    public void ATreeGivesProbabilitiesPerInformationSet()
    {
        JsonElement json = Solved("solve", Sample("bluffing.efg"));
        Assert.Equal(1 / 3.0, json.Number("objective"), 1e-5);
        json.Read<double[][]>("row_strategy")[1].AssertNear(1 / 3.0, 2 / 3.0);
        json.Read<double[][]>("column_strategy").Single().AssertNear(2 / 3.0, 1 / 3.0);
        Assert.Equal("low card", json.GetProperty("row_names")[1].Text("information_set"));
        Assert.Contains("at facing a raise: call 0.666", Run("solve", Sample("bluffing.efg")).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void ALinearProgramIsInItsOwnSenseAndOrder()
    {
        JsonElement json = Solved("solve", Sample("workshop.mps"), "--tol=1e-9");
        Assert.Equal(2200, json.Number("objective"), 1e-4);
        json.Read<double[]>("x").AssertNear(24, 14, 0);
        json.Read<double[]>("y").AssertNear(1, 4, 0);
        Assert.Equal(["timber", "labour", "varnish"], json.Read<string[]>("y_names"));
    }

    [Fact]
    public void SolvesAQuadraticProgram()
    {
        // The constraints leave (t, 1 - 2t, t), whose variance 22t^2 - 14t + 4 is least at 7/22.
        Solved("solve", Sample("portfolio.qps"), "--tol", "1e-9").Read<double[]>("x").AssertNear(7 / 22.0, 8 / 22.0, 7 / 22.0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void FeaturesKeepTheNumbersThatTheFileGivesThem(int first)
    {
        string output = Run("fit", Write("two.libsvm", $"3 {first}:1\n5 {first + 1}:1\n8 {first}:1 {first + 1}:1\n"), "--model", "ridge", "--lambda", "0.1").Output;
        Assert.Contains($"feature {first}", output, StringComparison.Ordinal);
        Assert.DoesNotContain($"feature {first + 2}", output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("L", "-1", "infeasible", "infeasibility_ray", -1)]
    [InlineData("G", "1", "unbounded", "unbounded_ray", 1)]
    public void AProgramWithNoSolutionComesWithItsRay(string sense, string bound, string status, string key, double entry)
    {
        string path = Write("none.mps", $"NAME\nROWS\n N c\n {sense} r\nCOLUMNS\n v c -1 r 1\nRHS\n b r {bound}\nENDATA\n");
        Outcome outcome = Run("solve", path, "--json", "--time-limit", "10");
        Assert.Equal((1, status), (outcome.Exit, outcome.Json.Text("status")));
        outcome.Json.Read<double[]>(key).AssertNear(entry);
        Assert.Contains("Proof", Run("solve", path, "--time-limit", "10").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void TheSummarySaysWhatWasProvedAndWhatWasNot()
    {
        string rows = "NAME\nROWS\n N c\n G need\n L room\n L budget\nCOLUMNS\n day c 1 need 1\n day room 1 budget 9\n night c 2 need 1\n night room 1\n";
        string fits = Write("fits.mps", rows + "RHS\n b need 8 room 9\n b budget 5e7\nENDATA\n");
        Assert.Matches("Proved +each row holds.* of its own terms", Run("solve", fits).Output);
        Assert.Matches("Proved +.*of the data's norms", Run("solve", fits, "--test", "norms").Output);
        Assert.Matches("Worst +row need is 0, 8 below its bound of 8", Run("solve", fits, "--max-iterations", "0").Output);
        string conflict = Run("solve", Write("tight.mps", rows + "RHS\n b need 8 room 6\n b budget 5e7\nENDATA\n")).Output;
        Assert.EndsWith("cannot all hold\n  row need >= 8\n  row room <= 6\n", conflict.ReplaceLineEndings("\n"), StringComparison.Ordinal);
    }

    [Fact]
    public void AHessianThatRoundingLeftIndefiniteIsSolvedWithAWarning()
    {
        string text = "NAME\nROWS\n N c\n E r\nCOLUMNS\n a r 1\n b r 1\nRHS\n v r 1\nQUADOBJ\n a a 0.011111\n a b 0.022223\n b b 0.044444\nENDATA\n";
        Outcome outcome = Run("solve", Write("rounded.qps", text), "--json");
        Assert.Equal((0, 1.0), (outcome.Exit, outcome.Json.Read<double[]>("x")[0]));
        Assert.Contains("not quite convex", outcome.Error, StringComparison.Ordinal);
        Assert.Equal("", Run("solve", Sample("portfolio.qps")).Error);
    }

    [Theory]
    [InlineData("--max-iterations", "3", "iteration_limit")]
    [InlineData("--time-limit", "0", "time_limit")]
    public void ALimitGivesTheBestPointAndExitStatus1(string option, string value, string status)
    {
        Outcome outcome = Run("solve", Sample("blotto.csv"), option, value, "--json");
        Assert.Equal((1, status), (outcome.Exit, outcome.Json.Text("status")));
        Assert.Equal(1, outcome.Json.Read<double[]>("row_strategy").Sum(), 1e-12);
    }

    [Fact]
    public void ANumericalErrorComesWithItsCause()
    {
        string[] request = ["solve", Sample("portfolio.qps"), "--method", "pdhg", "--tol", "1.12e-16"];
        Outcome outcome = Run([.. request, "--json"]);
        Assert.Equal("numerical_error", outcome.Json.Text("status"));
        Assert.StartsWith("Rounding keeps the error at", outcome.Json.Text("cause"));
        Assert.Contains(outcome.Json.Text("cause"), Run(request).Output, StringComparison.Ordinal);
        Assert.False(Run("solve", Sample("portfolio.qps"), "--json").Json.TryGetProperty("cause", out _));
    }

    [Fact]
    public void CancellingBeforeSetUpGivesNulls()
    {
        Outcome outcome = Run(["solve", Sample("blotto.csv"), "--json"], new CancellationToken(canceled: true));
        Assert.Equal((1, "cancelled"), (outcome.Exit, outcome.Json.Text("status")));
        Assert.Equal(JsonValueKind.Null, outcome.Json.GetProperty("objective").ValueKind);
    }

    [Theory]
    [InlineData("lasso", "0.25", 0.75)]
    [InlineData("ridge", "1", 0.5)]
    [InlineData("elastic-net", "1", 1 / 3.0)]
    [InlineData("svm", "2", 0.5)]
    [InlineData("logistic", "1", 0.401058)]
    public void FitsOneWeightAsWorkedOutByHand(string model, string lambda, double weight)
    {
        // Every model takes the two labels as 1 and -1.
        string path = Write("no-extension", "2 1:1\n1 1:-1\n");
        Solved("fit", path, "--model", model, "--lambda", lambda, "--tol", "1e-11").Read<double[]>("weights").AssertNear(weight);
    }

    [Fact]
    public void FitsAnInterceptOnRequest()
    {
        string[] args = ["fit", Write("line.txt", "8 1:1\n6 1:1\n3 1:-1\n3 1:-1\n"), "--model", "elastic-net", "--l1-ratio", "1", "--lambda", "0.5", "--tol", "1e-11"];
        JsonElement json = Solved([.. args, "--intercept"]);
        json.Read<double[]>("weights").Append(json.Number("intercept")).AssertNear(1.5, 5);
        Assert.False(Solved(args).TryGetProperty("intercept", out _));
    }

    [Fact]
    public void ReadsGzipWhateverTheCaseOfTheExtension()
    {
        string path = Path.Combine(Folder, "PLAN.MPS.GZ");
        using (var gzip = new GZipStream(File.Create(path), CompressionMode.Compress))
        {
            gzip.Write(File.ReadAllBytes(Sample("workshop.mps")));
        }

        Assert.Equal(2200, Solved("solve", path).Number("objective"), 0.1);
    }

    [Theory]
    [InlineData("1;5\n", "--format csv --delimiter semicolon", 1)]
    [InlineData("1,500\t2,500\n", "--format csv --delimiter tab --decimal ,", 1.5)]
    [InlineData("1,500\t2,500\n", "--format csv --delimiter tab --decimal point", 1500)]
    [InlineData("7,8\n1,2\n", "--format csv --header yes --labels no", 1)]
    [InlineData("1,8\n2,9\n", "--format csv --header no --labels yes", 9)]
    [InlineData("-3,-2\n4\n", "--format csv --missing zero --encoding windows-1251", 0)]
    public void FlagsSettleHowAFileIsRead(string text, string flags, double value) =>
        Assert.Equal(value, Solved(["solve", Write("game.dat", text), .. flags.Split(' ')]).Number("objective"), 1e-2);

    [Fact]
    public void WarningsStayOutOfTheJson()
    {
        string path = Write("int.mps", "NAME\nROWS\n N c\nCOLUMNS\n M 'MARKER' 'INTORG'\n v c 1\n M 'MARKER' 'INTEND'\nENDATA\n");
        Outcome outcome = Run("solve", path, "--json");
        Assert.Equal("optimal", outcome.Json.Text("status"));
        Assert.StartsWith($"hpcsaddle: warning: {path}, line ", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheLocaleChangesNothing()
    {
        CultureInfo before = CultureInfo.CurrentCulture, foreign = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (foreign.NumberFormat.NumberDecimalSeparator, foreign.NumberFormat.NumberGroupSeparator, CultureInfo.CurrentCulture) = (",", ".", foreign);
        try
        {
            Assert.Equal(0.001, Solved("solve", Sample("penalty.nfg"), "--tol", "0.001").Number("tolerance"));
            Assert.Matches(@"Value +0\.75", Run("solve", Sample("penalty.nfg")).Output);
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
