using HpcSaddle.Embedding;

namespace HpcSaddle.Samples.Tests;

public class EmbeddingTests
{
    private const int Size = 64;

    [Theory]
    [InlineData(0)]
    [InlineData(10_000)]
    public void FramesAllocateNothingAndReportTheirTrueGap(int milliseconds)
    {
        var game = new DriftingGame(Size, seed: 2);
        var frames = new Frame[50];
        double first = game.Payoffs[0, 0];
        using MatrixGameSolver<double> solver = new MatrixGame<double>(game.Payoffs).CreateSolver();
        Allocation.AssertNone(() => FrameLoop.Run(game, solver, TimeSpan.FromMilliseconds(milliseconds), frames));

        double[] rows = solver.RowStrategy.ToArray(), columns = solver.ColumnStrategy.ToArray();
        double atMost = Enumerable.Range(0, Size).Max(i => columns.Select((p, j) => p * game.Payoffs[i, j]).Sum());
        double atLeast = Enumerable.Range(0, Size).Min(j => rows.Select((p, i) => p * game.Payoffs[i, j]).Sum());
        Assert.NotEqual(first, game.Payoffs[0, 0]);
        Assert.Equal(atMost - atLeast, frames[^1].Result.Gap, 1e-12);
        Assert.All(frames, frame => Assert.True(frame.Result.Status == SolveStatus.Optimal || (milliseconds == 0 && frame.Result.Status == SolveStatus.TimeLimit)));
    }
}
