namespace HpcSaddle.Formats.Tests;

public class GambitTests
{
    private const string Nfg = "NFG 1 R \"\" { \"A\" \"B\" }\n", Efg = "EFG 2 R \"\" { \"A\" \"B\" }\n";
    private const string Choice = "p \"\" 1 1 \"\" { \"a\" \"b\" } 0\n", Leaf = "t \"\" 1 \"\" { 1 -1 }\n";

    [Theory]
    [InlineData("{ 2 3 } 1 -1 2 -2 3 -3 4 -4 5 -5 6 -6", "1 3 5 / 2 4 6||")]
    [InlineData("{2 1}\"a\nnote\" 1/4 3/4 0.1 .9", "0.25 / 0.1||")]
    [InlineData("{ 3 1 } 0.1 0.2 0.3 0 1000.3 -1000", "0.1 / 0.3 / 1000.3||")]
    [InlineData("{ { \"say \\\"u\\\"\" } { \"{l}\" \"r\" } } 1 -1 2 -2", "1 2|say \"u\"|{l},r")]
    public void PayoffsAreListedWithPlayerOneFastest(string text, string expected) => Assert.Equal(expected, Describe(Read(Nfg + text, FileFormat.Nfg)));

    [Fact]
    public void OutcomesAreLookedUpAndZeroPaysNothing() =>
        Assert.Equal("1.5 0 / -1 1.5|café,b|l,r", Describe(Read(Examples.Of(FileFormat.Nfg), FileFormat.Nfg)));

    [Theory]
    [InlineData("{ 2 1 } 1 -1\n2 -1", 3, "not constant-sum")]
    [InlineData("{ 2 1 } 1e-12 0\n2e-12 0", 3, "not constant-sum")]
    [InlineData("{ 2 1 } 1000000 0\n1000000.000001 0", 3, "not constant-sum")]
    [InlineData("{ 2 1 } { { \"\" 1 1 } } 1\n0", 3, "not constant-sum")]
    [InlineData("{ 2 1 } { { \"\" 1 1 } } 1 2", 2, "only 1")]
    [InlineData("{ 1 1 } { { \"\" 1,5 -1,5 } } 1", 2, "two payoffs")]
    [InlineData("{ 1 1 } 1 -1 2", 2, "end of the file")]
    [InlineData("{ 1 1 } 1/0 -1", 2, "'1/0'")]
    [InlineData("{ 0 1 }", 2, "at least one")]
    public void BadStrategicFormsAreRefused(string text, int line, string cause) => AssertRefused(() => Read(Nfg + text, FileFormat.Nfg), line, cause);

    [Fact]
    public void InnerPayoffsReachTheLeavesAndDetailsMayBeOmitted()
    {
        var file = (ExtensiveFormGameFile)Read(Examples.Of(FileFormat.Efg), FileFormat.Efg);
        Assert.Equal("3 3 -1 -1 8", Show(file.Game.Payoffs));
        Assert.Equal("0 -0.75 6 / 0.75 0 0 / 0 0.75 -0.25|café", Describe(file));
        Assert.Equal(["title", "A", "B", "1"], [file.Title, .. file.PlayerNames, file.Game.InformationSets(2)[0].Name]);
        Assert.Equal(["l", "r"], file.Game.InformationSets(2)[0].Actions);
    }

    [Fact]
    public void RoundedProbabilitiesAreScaledWithAWarning()
    {
        var file = (ExtensiveFormGameFile)Read(Efg + "c \"\" 1 \"\" { \"\" .333333 \"\" .333333 \"\" .333333 } 0\n" + Leaf + Leaf + Leaf, FileFormat.Efg);
        Assert.Equal(1, file.Game.SequenceFormPayoffs()[0, 0], 1e-15);
        AssertWarned(file, "scaled");
    }

    [Fact]
    public void ADeepTreeNeedsNoStack()
    {
        const int Depth = 50_000;
        string levels = string.Concat(Enumerable.Range(1, Depth).Select(level => $"p \"\" {1 + (level % 2)} {level} \"\" {{ \"a\" \"b\" }} 0\n{Leaf}"));
        Assert.Equal(Depth + 1, ((ExtensiveFormGameFile)Read(Efg + levels + Leaf, FileFormat.Efg)).Game.Payoffs.Length);
    }

    [Theory]
    [InlineData(Choice + Choice, 3, "imperfect recall")]
    [InlineData(Choice + "p \"\" 1 2 \"\" { \"c\" } 0\n" + Leaf + "p \"\" 1 2 0\n", 5, "imperfect recall")]
    [InlineData(Choice + Leaf + "t \"\" 2 \"\" { 1 0 }", 4, "not constant-sum")]
    [InlineData(Choice + Leaf + "t \"\" 1 \"\" { 2 -2 }", 4, "other payoffs")]
    [InlineData(Choice + Leaf + "t \"\" 2", 4, "no payoffs")]
    [InlineData(Choice + Leaf, 3, "cut short")]
    [InlineData(Leaf + Leaf, 3, "end of the file")]
    [InlineData(Choice + "p \"\" 1 1 \"\" { \"a\" } 0", 3, "1 actions here")]
    [InlineData("p \"\" 3 1 \"\" { \"a\" } 0", 2, "1 or 2")]
    [InlineData("p \"\" 1 1 \"\" { } 0", 2, "no actions")]
    [InlineData("c \"\" 1 \"\" { \"\" 1/2 \"\" 1/3 } 0", 2, "not to 1")]
    [InlineData("c \"\" 1 \"\" { \"\" 2 \"\" -1 } 0", 2, "negative")]
    public void BadTreesAreRefused(string text, int line, string cause) => AssertRefused(() => Read(Efg + text, FileFormat.Efg), line, cause);

    [Fact]
    public void OnlyTwoPlayersAreAccepted() => AssertRefused(() => Read("EFG 2 R \"\" { \"A\" }", FileFormat.Efg), 1, "not two-player");
}
