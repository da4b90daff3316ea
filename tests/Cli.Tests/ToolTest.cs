namespace HpcSaddle.Cli.Tests;

/// <summary>Runs the tool inside the test's process, with a scratch folder for its files.</summary>
public abstract class ToolTest : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory().FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Sample(string name) => Path.Combine(SharedData.ProjectRoot, "samples", "data", name);

    /// <summary>The arguments of a line whose second word names a sample.</summary>
    protected static string[] Words(string line) => [.. line.Split(' ').Select((word, k) => k == 1 ? Sample(word) : word)];

    protected static Outcome Run(params string[] args) => Run(args, CancellationToken.None);

    protected static Outcome Run(string[] args, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        int exit = Tool.Run(args, new(output, error), cancellation);
        return new(exit, output.ToString(), error.ToString());
    }

    /// <summary>The JSON of a run that must end as optimal.</summary>
    protected static JsonElement Solved(params string[] args)
    {
        Outcome outcome = Run([.. args, "--json", "--time-limit", "20"]);
        Assert.True(outcome.Exit == 0, outcome.Error + outcome.Output);
        Assert.Equal("optimal", outcome.Json.Text("status"));
        return outcome.Json;
    }

    /// <summary>Asserts exit status 2, nothing on standard output, and one line that holds the cause.</summary>
    protected static void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Equal((2, ""), (outcome.Exit, outcome.Output));
        Assert.Contains(cause, Assert.Single(outcome.Error.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries)), StringComparison.Ordinal);
        Assert.DoesNotMatch("internal error|Parameter", outcome.Error);
    }

    protected string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return Path.Combine(Folder, name);
    }
}

public sealed record Outcome(int Exit, string Output, string Error)
{
    public JsonElement Json => JsonElement.Parse(Output);
}

internal static class JsonFields
{
    public static string Text(this JsonElement json, string key) => json.GetProperty(key).GetString();

    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    public static T Read<T>(this JsonElement json, string key) => json.GetProperty(key).Deserialize<T>();

    public static void AssertNear(this IEnumerable<double> actual, params double[] expected) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= 1e-4);
}
