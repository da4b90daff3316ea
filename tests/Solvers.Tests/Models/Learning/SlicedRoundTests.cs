using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

public class SlicedRoundTests
{
    [Theory]
    [InlineData(LearningTask.ElasticNet)]
    [InlineData(LearningTask.Svm)]
    public void APassOverLargeDataIsSplitAndResumesWithTheSameBits(LearningTask task)
    {
        const int Count = 4000, Width = 300;
        var random = new Random(1);
        var features = new DenseMatrix<double>(Count, Width, [.. Enumerable.Range(0, Count * Width).Select(_ => random.NextDouble() - 0.5)]);
        double[] labels = [.. Enumerable.Range(0, Count).Select(i => features[i, 0] + random.NextDouble() > 0.5 ? 1.0 : 0)];
        var model = new LearningModel<double>(task, features, labels, 0.01) { FitIntercept = true };
        using LearningSolver<double> unbroken = model.CreateSolver(), paused = model.CreateSolver();
        Assert.Equal(SolveStatus.Optimal, unbroken.Advance(2000).Status);

        // A finished pass would have counted two products beside the one of the start.
        Assert.InRange(paused.Advance(1).OperatorProducts, 0, 1);
        paused.Reset();
        for (int done = 0; done < unbroken.Result.Iterations; done++)
        {
            paused.Advance(1);
        }

        Assert.Equal(unbroken.Result with { Elapsed = default }, paused.Result with { Elapsed = default });
        Assert.Equal(unbroken.Weights.ToArray(), paused.Weights.ToArray());
    }
}
