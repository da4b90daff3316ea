using System.Xml.Linq;

namespace HpcSaddle.Cli.Tests;

public class OutputTests : ToolTest
{
    private static readonly string[] s_names = ["=1+1", "in\u001b[31mred\u202e", "a;@b, \"c\"", "Жук 🐞"];

    [Fact]
    public void JsonKeepsNamesExactly()
    {
        string path = Path.Combine(Folder, "answer.JSON");
        Outcome outcome = Run("solve", WriteNamedGame("game.csv"), "--json", "--output", path);
        Assert.Equal(s_names, outcome.Json.Read<string[]>("row_names"));
        Assert.Equal(outcome.Output, File.ReadAllText(path));
    }

    [Fact]
    public void TheConsoleGetsNoControlCharacterFromAName()
    {
        string summary = Run("solve", WriteNamedGame("game.csv")).Output;
        Assert.Contains(@"  in\u001b[31mred\u202e", summary, StringComparison.Ordinal);
        Assert.Contains("1.000000  Жук 🐞", summary, StringComparison.Ordinal);
        AssertRefused(Run("solve", "two\nlines\u001b.csv"), @"two lines\u001b.csv");
    }

    [Fact]
    public void CsvCellsAreNeverFormulas()
    {
        string path = Path.Combine(Folder, "answer.csv");
        Run("solve", WriteNamedGame("game.csv"), "--output", path);
        string[] lines = File.ReadAllLines(path);
        Assert.Equal(["field,name,value", "status,,optimal"], lines[..2]);
        Assert.Contains("row_strategy,'=1+1,0", lines);
        Assert.Contains("row_strategy,\"a;'@b, \"\"c\"\"\",0", lines);
        Assert.Equal(0xEF, File.ReadAllBytes(path)[0]);
    }

    [Fact]
    public void ATreesCsvNamesTheInformationSets()
    {
        string path = Path.Combine(Folder, "answer.csv");
        Run("solve", Sample("bluffing.efg"), "--output", path);
        Assert.Contains("column_strategy,facing a raise,fold,0.333", File.ReadAllText(path), StringComparison.Ordinal);
        Assert.Equal((byte)'f', File.ReadAllBytes(path)[0]);
    }

    [Theory]
    [InlineData("1e6")]
    [InlineData("0")]
    public void ThePlotIsSvgWithTheNameAsText(string iterations)
    {
        string path = Path.Combine(Folder, "plot.svg");
        Run("solve", WriteNamedGame("R&D_{1}.csv"), "--plot", path, "--max-iterations", iterations);
        string[] texts = [.. XDocument.Load(path).Descendants().Where(node => node.Name.LocalName == "text").Select(node => node.Value.Replace("\u200B", "", StringComparison.Ordinal))];
        Assert.Superset(new HashSet<string> { "R&D_{1}.csv", "relative error", "iterations" }, texts.ToHashSet());
    }

    [Fact]
    public void AFailedRunLeavesTheOldFileAndNoOther()
    {
        string old = Write("answer.json", "old");
        AssertRefused(Run("solve", Write("bad.csv", ""), "--output", old), "bad.csv");
        Assert.Throws<IOException>(() => new OutputFile(old, null).Write(writer =>
        {
            writer.Write(new string('x', 100_000));
            throw new IOException("No space left on device");
        }));
        Assert.Equal("old", File.ReadAllText(old));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [SkippableFact]
    public void TheInputIsNeverOverwritten()
    {
        string game = Write("game.csv", "1,2\n3,4\n");
        AssertRefused(Run("solve", game, "--output", Path.Combine(Folder, ".", "game.csv")), "it is the input file");
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege.");
        string link = Directory.CreateSymbolicLink(Path.Combine(Folder, "link"), Folder).FullName;
        AssertRefused(Run("solve", game, "--output", Path.Combine(link, "game.csv")), "it is the input file");
    }

    [Fact]
    public void ALongVectorIsSummarisedByItsLargestEntries()
    {
        string columns = string.Concat(Enumerable.Range(0, 40).Select(k => $" v{k} c 1\n"));
        string bounds = string.Concat(Enumerable.Range(0, 40).Select(k => $" FX b v{k} {k * 7 % 40}\n"));
        string summary = Run("solve", Write("long.mps", $"NAME\nROWS\n N c\nCOLUMNS\n{columns}BOUNDS\n{bounds}ENDATA\n")).Output;
        Assert.All(Enumerable.Range(0, 40), k => Assert.Equal(k * 7 % 40 >= 16, summary.Contains($"  v{k}{Environment.NewLine}", StringComparison.Ordinal)));
        Assert.Contains("15 smaller and 1 zero;", summary, StringComparison.Ordinal);
    }

    private string WriteNamedGame(string file) => Write(
        file, ",left,right\n" + string.Concat(s_names.Select((name, k) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\",{k},{k + 1}\n")));
}
