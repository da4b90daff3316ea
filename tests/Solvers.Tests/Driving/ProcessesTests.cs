using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

public class ProcessesTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(Processes.Room)]
    [InlineData(Processes.Room + 1)]
    public void SumsInsideAndAfterTheHeader(int length) => ThreadProcesses.Run(3, processes =>
    {
        double[] values = [.. Enumerable.Range(0, length).Select(i => i * (processes.Rank + 1.0))];
        processes.Sum<double>(values);
        Assert.Equal(Enumerable.Range(0, length).Select(i => 6.0 * i), values);
        Assert.Equal(length > Processes.Room ? 2 : 1, processes.Traffic.Calls);
        Allocation.AssertNone(() => processes.Sum<double>(values));
    });

    [Fact]
    public void AMaximumOrdersNegativesAndKeepsNaN() => ThreadProcesses.Run(3, processes =>
    {
        double[] values = [-1 - processes.Rank, processes.Rank == 1 ? double.NaN : double.PositiveInfinity, processes.Rank - 0.5];
        processes.Max(values);
        Assert.Equal([-1, double.NaN, 1.5], values);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void ANormSurvivesAnyScale(double scale) => ThreadProcesses.Run(2, processes =>
        Assert.Equal(5, new Spread(processes, isSplit: true).Norm(scale * (3 + processes.Rank)) / scale, 1e-14));

    [Fact]
    public void GathersUnequalParts() => ThreadProcesses.Run(3, processes =>
    {
        float[] part = [.. Enumerable.Repeat((float)processes.Rank, processes.Rank)];
        Assert.Equal(processes.Rank == 0 ? [1, 2, 2] : [], processes.Gather<float>(part));
        Assert.Equal((processes.Rank == 2 ? 1 : 0, 3), processes.Place(part.Length));
    });

    [Fact]
    public void OneFailureEndsAllAndLeavesThemInStep() => ThreadProcesses.Run(3, processes =>
    {
        var failure = Assert.Throws<InvalidOperationException>(() => processes.Together(() => processes.Together(() =>
            processes.Sum<float>(processes.Rank == 1 ? throw new IOException("No disk.") : new float[100]))));
        Assert.Equal("Process 1: No disk.", failure.Message);
        Assert.Equal("2", processes.Broadcast($"{processes.Rank}", root: 2));
    });

    [Fact]
    public void AFailureEverywhereNamesNoProcess() => ThreadProcesses.Run(2, processes =>
        Assert.Equal("No disk.", Assert.Throws<IOException>(() => processes.Together(() => throw new IOException("No disk."))).Message));

    [Fact]
    public void UnequalLengthsAreNoticedBeforeTheVectorTravels() => ThreadProcesses.Run(3, processes =>
    {
        // The middle length is the mean of the three, which a sum alone would not notice.
        var failure = Assert.Throws<InvalidOperationException>(() => processes.Sum<double>(new double[100 + processes.Rank]));
        Assert.Contains("out of step", failure.Message, StringComparison.Ordinal);
    });

    [Fact]
    public void ADisagreementIsNamed() => ThreadProcesses.Run(3, processes =>
    {
        processes.RequireSameEntries<double>("the costs", [1, processes.Rank == 0 ? 0.0 : -0.0]);
        Assert.Equal(
            "The processes disagree on the size: process 0 has 0, and process 2 has 1.",
            Assert.Throws<ArgumentException>(() => processes.RequireSame("the size", processes.Rank / 2)).Message);
        Assert.Throws<ArgumentException>(() => processes.RequireSameEntries<double>("the costs", [processes.Rank, 1 - processes.Rank]));
    });
}
