using System.Text;

namespace HpcSaddle.Cli.Tests;

public class StartTests : ToolTest
{
    private const string Logistic = "fit points.libsvm --model logistic --lambda 0.01 --intercept";

    [Theory]
    [InlineData("solve workshop.mps", "x", "y")]
    [InlineData("solve portfolio.qps", "x", "y")]
    [InlineData("solve penalty.nfg", "row_strategy", "column_strategy")]
    [InlineData("solve bluffing.efg", "row_strategy", "column_strategy")]
    [InlineData(Logistic, "weights", "intercept")]
    public void TheReleasesAnswersAreStarts(string line, string first, string second)
    {
        string stem = Path.Combine(
            SharedData.ProjectRoot, "tests", "Cli.Tests", "Released", Path.GetFileNameWithoutExtension(line.Split(' ')[1]));
        JsonElement saved = JsonElement.Parse(File.ReadAllText(stem + ".json"));
        foreach (string extension in (string[])[".json", ".csv"])
        {
            JsonElement started = Run([.. Words(line), "--start", stem + extension, "--max-iterations", "0", "--json"]).Json;
            foreach (string key in (string[])["objective", first, second])
            {
                Assert.Equal(Numbers(saved.GetProperty(key)), Numbers(started.GetProperty(key)), (a, b) => Math.Abs(a - b) <= 1e-6);
            }
        }
    }

    [Theory]
    [InlineData("solve workshop.mps")]
    [InlineData("solve portfolio.qps")]
    [InlineData("solve blotto.csv")]
    [InlineData("solve bluffing.efg")]
    [InlineData(Logistic)]
    [InlineData("fit points.libsvm --model svm --lambda 0.01 --intercept")]
    [InlineData("fit points.libsvm --model lasso --lambda 0.01")]
    [InlineData("fit points.libsvm --model elastic-net --lambda 0.01")]
    [InlineData("fit points.libsvm --model ridge --lambda 0.01 --intercept")]
    public void AnAnswerIsOptimalAsAStart(string line)
    {
        Assert.Equal(1, Run([.. Words(line), "--max-iterations", "0"]).Exit);
        foreach (string name in (string[])["answer.json", "answer.csv"])
        {
            string path = Path.Combine(Folder, name);
            Solved([.. Words(line), "--tol", "1e-12", "--output", path]);
            Solved([.. Words(line), "--tol", "1e-5", "--start", path, "--max-iterations", "0"]);
        }
    }

    [Theory]
    [InlineData("answer.json")]
    [InlineData("answer.csv")]
    public void AwkwardNamesMatchThemselves(string name)
    {
        string game = Write("game.csv", ",a,b\n=1+1,1,0\n\"x;@y, \"\"z\"\"\",0,1\n\"two\nlines\u001b\",0,0\nЖук 🐞,0,0\n'q,0,0\n");
        Solved("solve", game, "--output", Path.Combine(Folder, name));
        Solved("solve", game, "--start", Path.Combine(Folder, name));
    }

    [Theory]
    [InlineData("{\"x\": [24, 13.5, 0.25]}", "utf-8")]
    [InlineData("// by hand\r\n{ \"x\": [\r\n 24, 1.35e1, 0.25,\r\n ],\r\n}", "utf-16")]
    [InlineData("field;name;value\r\nx;chairs;24\r\n;;\r\nx;tables;13,500\r\nx;shelves;0,25\r\n", "utf-8")]
    [InlineData("My plan,,\nValue,Field,\n24,x,\n\"13,5\",x,\n2.5E-01,x,\n", "utf-16")]
    public void AStartMayBeTypedOrSavedAgain(string text, string encoding)
    {
        string path = Path.Combine(Folder, "start");
        File.WriteAllText(path, text, Encoding.GetEncoding(encoding));
        JsonElement started = Run("solve", Sample("workshop.mps"), "--start", path, "--max-iterations", "0", "--json").Json;
        Assert.Equal([24, 13.5, 0.25], started.Read<double[]>("x"));
    }

    [Theory]
    [InlineData("solve workshop.mps", "", "line 1: the file is empty")]
    [InlineData("solve workshop.mps", "1,2\n3,4\n", "this is not an answer")]
    [InlineData("solve workshop.mps", "[1, 2, 3]", "this is not an answer")]
    [InlineData("solve workshop.mps", "/**/ 5", "this is not an answer")]
    [InlineData("solve workshop.mps", "\n{\n\"x\": [1, 2", "line 3: the JSON is malformed or cut short")]
    [InlineData("solve workshop.mps", "{\"weights\": [1, 2, 3]}", "it has no 'x' or 'y'")]
    [InlineData("solve workshop.mps", "{\"x\": [1, 2]}", "'x' has 2 numbers, but the problem needs 3")]
    [InlineData("solve workshop.mps", "{\"x\": [1, 2, 3], \"y\": []}", "'y' has 0 numbers")]
    [InlineData("solve workshop.mps", "{\"x\": [1, null, 3]}", "entry 2 of 'x' is not a finite number")]
    [InlineData("solve workshop.mps", "{\"x\": [1, 2, 1e999]}", "entry 3 of 'x' is not a finite number")]
    [InlineData("solve workshop.mps", "{\"x\": [1, 2, 3], \"x_names\": [\"chairs\", \"shelves\", \"tables\"]}", "named 'shelves', but the problem has 'tables'")]
    [InlineData("solve workshop.mps", "field,name,value\nx,tables,1\nx,chairs,2\nx,shelves,3\n", "entry 1 of 'x' is named 'tables'")]
    [InlineData("solve workshop.mps", "field,name,value\nx,chairs,1,5\n", "line 2: the row has more cells")]
    [InlineData("solve bluffing.efg", "{\"column_strategy\": [[1, 0]], \"column_names\": [{\"actions\": [\"call\", \"fold\"], \"information_set\": \"b\"}]}", "belongs to 'b'")]
    [InlineData(Logistic, "{\"weights\": [1]}", "'weights' has 1 number, but the problem needs 6")]
    [InlineData("fit points.libsvm --model svm --lambda 1", "{\"weights\": [1, 2, 3, 4, 5, 6], \"intercept\": 1}", "give --intercept")]
    public void AStartThatDoesNotFitGetsOneMessage(string line, string text, string cause) =>
        AssertRefused(Run([.. Words(line), "--start", Write("start.json", text)]), cause);

    [Fact]
    public void AnSvmStartsFromAFitToOtherSamples()
    {
        string fewer = Write("fewer", string.Join('\n', File.ReadLines(Sample("points.libsvm")).Take(40))), path = Path.Combine(Folder, "fit.json");
        JsonElement fit = Solved("fit", fewer, "--model", "svm", "--lambda", "0.1", "--output", path);
        JsonElement started = Run([.. Words("fit points.libsvm --model svm --lambda 0.1 --json --max-iterations 0"), "--start", path]).Json;
        Assert.Equal(fit.Read<double[]>("weights"), started.Read<double[]>("weights"));
    }

    private static IEnumerable<double> Numbers(JsonElement json) =>
        json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().SelectMany(Numbers) : [json.GetDouble()];
}
