using HpcSaddle.Modeling;
using HpcSaddle.RobustLearning;

namespace HpcSaddle.Samples.Tests;

public class RobustLearningTests
{
    [Fact]
    public void NoNearbyFitHasABetterWorstGroup()
    {
        Sample[] samples = WorstGroup.Draw();
        (Model model, Parameter reach) = WorstGroup.State(samples);
        using ModelSolver solver = model.CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 100_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        double[] ordinary = [.. solver["weights"]];
        solver.Update(reach, 1);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        double[] robust = [.. solver["weights"]];

        double Worst(double[] w) => (WorstGroup.Ridge * w.Sum(entry => entry * entry)) + samples.GroupBy(sample => sample.Group).Max(
            group => group.Average(s => Math.Log(1 + Math.Exp(-s.Label * ((w[0] * s.X) + (w[1] * s.Y) + w[2])))));
        var random = new Random(1);
        Assert.Equal(Worst(robust), solver.Result.Objective, 1e-7);
        Assert.All(Enumerable.Range(0, 200), _ => Assert.True(Worst([.. robust.Select(entry => entry + (0.02 * (random.NextDouble() - 0.5)))]) > Worst(robust) - 1e-7));
        Assert.True(WorstGroup.Accuracy(samples, 1, robust) > WorstGroup.Accuracy(samples, 1, ordinary) + 0.2);
        Assert.Contains("worst group", Picture.Draw(samples, [("worst group", robust)]));
    }
}
