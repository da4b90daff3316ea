using HpcSaddle.Solvers;

namespace HpcSaddle.Cli.Tests;

public sealed class WarmUpTests
{
    // The toy program's best vertex is (1.6, 1.2). The toy game's row player mixes 2 to 1.
    [Theory]
    [InlineData("absent.mps.gz", -7.2)]
    [InlineData("absent.csv", 5.0 / 3)]
    public void SolvesAToyOfTheFilesKind(string file, double optimum)
    {
        SolveResult result = Assert.NotNull(WarmUp.Run(["solve", "--tol", "1e-4", file, "--output", "answer.csv"]));
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(optimum, result.Objective, 1e-4);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\0")]
    [InlineData("tree.efg")]
    public void DoesNothingForOtherArguments(string argument) => Assert.Null(WarmUp.Run(["solve", argument]));
}
