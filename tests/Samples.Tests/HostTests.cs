using System.Text.Json;

namespace HpcSaddle.Samples.Tests;

public class HostTests
{
    [Fact]
    public void PrintsTheRowsAsJson()
    {
        (int exit, string output, string error) = Run("two-sided-game", "--json");
        Assert.Equal((0, ""), (exit, error));
        JsonElement first = JsonElement.Parse(output)[0];
        Assert.Equal(["case", "method", "status", "value", "iterations", "seconds"], first.EnumerateObject().Select(field => field.Name));
        Assert.Equal((null, "egmm", "optimal"), (Text("case"), Text("method"), Text("status")));

        string Text(string name) => first.GetProperty(name).GetString();
    }

    [Fact]
    public void PrintsTheStudiesAsText() => Assert.Contains("error * T", Run("two-sided-game").Output, StringComparison.Ordinal);

    [Theory]
    [InlineData("name", new string[0])]
    [InlineData("'nothing'", new[] { "nothing" })]
    [InlineData("'--fast'", new[] { "team-rl", "--fast" })]
    [InlineData("absent.json", new[] { "team-rl", "absent.json" })]
    public void RefusesBadArguments(string cause, string[] args)
    {
        (int exit, string output, string error) = Run(args);
        Assert.Equal((2, ""), (exit, output));
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[1]")]
    [InlineData("{}")]
    [InlineData("{\"n\": ")]
    public void EveryExperimentRefusesABadFileInOneLine(string text)
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, text);
            Assert.All(Experiment.All, experiment =>
            {
                (int exit, string output, string error) = Run(experiment.Name, path, "--json");
                Assert.Equal((2, ""), (exit, output));
                Assert.StartsWith(path, Assert.Single(error.TrimEnd().Split('\n')), StringComparison.Ordinal);
            });
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static (int Exit, string Output, string Error) Run(params string[] args)
    {
        using StringWriter output = new(), error = new();
        return (Host.Run(args, output, error), output.ToString(), error.ToString());
    }
}
