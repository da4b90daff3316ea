using HpcSaddle.Solvers;

namespace HpcSaddle.Cli.Tests;

public class BadInputTests : ToolTest
{
    [Theory]
    [InlineData("", "give a command")]
    [InlineData("slove GAME", "no command 'slove'")]
    [InlineData("solve", "needs a file")]
    [InlineData("solve GAME GAME", "takes one file")]
    [InlineData("solve absent.csv", "absent.csv: there is no such file")]
    [InlineData("solve .", "is a folder")]
    [InlineData("solve GAME --tolerance 1", "no option '--tolerance'")]
    [InlineData("solve GAME --tol", "--tol needs a value")]
    [InlineData("solve GAME --tol --json", "--tol needs a value")]
    [InlineData("solve GAME --tol 0,001", "--tol takes a number above 0")]
    [InlineData("solve GAME --test strict", "--test takes both, norms or unit-free")]
    [InlineData("solve GAME --tol NaN", "--tol takes")]
    [InlineData("solve GAME --tol 1e-30", "resolves only")]
    [InlineData("solve GAME --time-limit -1", "--time-limit takes")]
    [InlineData("solve GAME --max-iterations 1.5", "whole number")]
    [InlineData("solve GAME --threads 0", "--threads takes")]
    [InlineData("solve GAME --json=no", "takes no value")]
    [InlineData("solve GAME --method simplex", "one of pdhg")]
    [InlineData("solve GAME --method dippa", "Methods that fit: pdhg")]
    [InlineData("solve GAME --output answer.xlsx", ".json or .csv")]
    [InlineData("solve GAME --output absent/answer.json", "its folder does not exist")]
    [InlineData("solve GAME --start absent.json", "absent.json: there is no such file")]
    [InlineData("solve GAME --checkpoint absent/point.json", "its folder does not exist")]
    [InlineData("solve GAME --checkpoint GAME", "it is the input file")]
    [InlineData("solve GAME --checkpoint-every 5", "needs --checkpoint")]
    [InlineData("solve GAME --plot curve.png", ".svg")]
    [InlineData("solve GAME --encoding klingon", "name of an encoding")]
    [InlineData("solve GAME --lambda 1", "belong to fit")]
    [InlineData("solve PLAN --header yes", "CSV files only")]
    [InlineData("solve DATA", "use fit")]
    [InlineData("fit PLAN --model svm --lambda 1", "use solve")]
    [InlineData("fit DATA --lambda 1", "needs --model")]
    [InlineData("fit DATA --model svm", "needs --lambda")]
    [InlineData("fit DATA --model svm --lambda -1", "--lambda takes a number above 0")]
    [InlineData("fit DATA --model svm --lambda 1 --l1-ratio 0.5", "elastic-net")]
    public void BadArgumentsGetOneMessage(string line, string cause) => AssertRefused(
        Run([.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word switch
        {
            "GAME" => Sample("blotto.csv"),
            "PLAN" => Sample("workshop.mps"),
            "DATA" => Sample("points.libsvm"),
            _ => word,
        })]),
        cause);

    [Theory]
    [InlineData("empty.csv", "", "empty.csv, line 1")]
    [InlineData("word.csv", "1,2\n3,4\n5,six\n", "word.csv, line 3")]
    [InlineData("ragged.csv", "1,2\n3\n4,5\n", "--missing zero")]
    [InlineData("short.mps", "NAME\nROWS\n N c\n", "short.mps, line 3")]
    [InlineData("game.dat", "1", "--format")]
    [InlineData("concave.qps", "NAME\nROWS\n N c\nCOLUMNS\n v c 1\nQUADOBJ\n v v -1\nENDATA\n", "convex")]
    public void BadFilesGetOneMessage(string name, string text, string cause) => AssertRefused(Run("solve", Write(name, text), "--json"), cause);

    [Theory]
    [InlineData("1 1:1\n1 1:2\n", "only one class")]
    [InlineData("1 1:1\n2 1:2\n3 1:3\n", "more than two classes")]
    public void AClassifierNeedsTwoClasses(string text, string cause) => AssertRefused(Run("fit", Write("data", text), "--model", "svm", "--lambda", "1"), cause);

    [Fact]
    public void AFullStandardErrorStillGivesExitStatus2()
    {
        using var output = new StringWriter();
        Assert.Equal(2, Tool.Run(["solve"], new(output, new FullWriter()), CancellationToken.None));
    }

    [Fact]
    public void HelpListsEveryMethodWithin80Columns()
    {
        Outcome outcome = Run("solve", "--help");
        Assert.Equal((0, ""), (outcome.Exit, outcome.Error));
        Assert.All(Method.All, method => Assert.Contains($"\n  {method.Name} ", outcome.Output, StringComparison.Ordinal));
        Assert.All(outcome.Output.Split(Environment.NewLine), line => Assert.True(line.Length <= 80, line));
    }

    private sealed class FullWriter : StringWriter
    {
        public override void Flush() => throw new IOException("No space left on device");
    }
}
