namespace HpcSaddle.Samples.Tests;

public class AdmmCounterexampleTests
{
    [Theory]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(50)]
    public void ThePublishedTableIsMetWithinAFactorOfThree(int blocks)
    {
        foreach ((int iterations, double published) in AdmmCounterexample.Checkpoints.Zip(AdmmCounterexample.Published[blocks]))
        {
            Assert.InRange(AdmmCounterexample.MedianDistance(blocks, iterations), published / 3, published * 3);
        }
    }

    [Fact]
    public void DirectAdmmDivergesAtItsSpectralRadius()
    {
        IReadOnlyList<(long Iterations, double Error)> curve = AdmmCounterexample.DirectAdmmCurve();
        (long Iterations, double Error) middle = curve[curve.Count / 2], last = curve[^1];
        Assert.InRange(Math.Pow(last.Error / middle.Error, 1.0 / (last.Iterations - middle.Iterations)), 1.02, 1.035);
    }

    [Theory]
    [InlineData(3, 8_000)]
    [InlineData(10, 150_000)]
    public void RestartedRpdFindsTheSolution(int blocks, int iterations)
    {
        var report = new Report();
        Experiments.Named("admm-counterexample").Run(Instance.From(new { blocks }), report);
        Row row = report.Find("rpd", $"{blocks} blocks");
        row.AssertSolved(0, iterations);
        Assert.All(row.X, x => Assert.Equal(0, x, 1e-7));
    }
}
