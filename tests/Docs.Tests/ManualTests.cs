using HpcSaddle.Solvers;

namespace HpcSaddle.Docs.Tests;

public class ManualTests
{
    public static TheoryData<string> Pages => [.. Page.All.Select(page => page.Name)];

    public static IEnumerable<object[]> Examples => Page.All.SelectMany(page => page.Examples).Select(example => new object[] { example.Page, example.Line });

    [Theory]
    [MemberData(nameof(Examples))]
    public Task TheExampleRunsAsPrinted(string page, int line) => Page.Read(page).Examples.Single(example => example.Line == line).Check();

    [Theory]
    [MemberData(nameof(Pages))]
    public void TheLinksResolve(string page) => Assert.Empty(Page.Read(page).BrokenLinks());

    [Fact]
    public void EveryMethodAndStatusIsDescribed()
    {
        string methods = File.ReadAllText(Path.Combine(SharedData.ProjectRoot, "docs", "methods.md"));
        string statuses = File.ReadAllText(Path.Combine(SharedData.ProjectRoot, "docs", "statuses.md"));
        Assert.All(Method.All, method => Assert.Contains($"`{method.Name}`", methods));
        Assert.All(Enum.GetNames<SolveStatus>(), status => Assert.Contains($"| `{status}` |", statuses));
    }

    [Theory]
    [InlineData("Console.WriteLine(1);", "2", "but the page says")]
    [InlineData("Console.WriteLine(Guard.Length);", "", "wrong.md(2,19): error CS0122")]
    [InlineData("int unused = 1;", "", "warning CS0219")]
    [InlineData("Prox.Simplex<double>(-1);", "", "dimension")]
    [InlineData("return 3;", "", "Values differ")]
    public async Task AWrongExampleIsCaught(string code, string output, string complaint)
    {
        Example example = Assert.Single(new Page("wrong.md", $"```csharp\n{code}\n```\n\n```text\n{output}\n```\n").Examples);
        Exception fault = await Assert.ThrowsAnyAsync<Exception>(example.Check);
        Assert.Contains(complaint, fault.GetBaseException().Message);
    }

    [Fact]
    public void ABrokenLinkIsCaught()
    {
        var page = new Page("docs/wrong.md", "# A `b`, c\n[.](#a-b-c) [.](#d) [.](../LICENSE) [.](LICENSE) [.](methods.md#none) `f[0](x)`");
        Assert.Equal(["#d", "LICENSE", "methods.md#none"], page.BrokenLinks());
    }
}
