namespace HpcSaddle.Solvers.Tests.General;

/// <summary>The learnt dense metric, and the prox in it.</summary>
public class DenseMetricTests
{
    [SeededProperty(MaxTest = 40)]
    public void TheProxIsThatOfCoordinateDescent(Inputs any)
    {
        Axis axis = any.Axis("entries", 2, 8);
        double[][] rows = any.Rows("root", Numbers.Between(0, 1), 10, axis);
        double[] center = any.Vector("center", Numbers.Between(-1, 1), axis), slope = any.Vector("slope", Numbers.Between(-3, 3), axis);
        int n = center.Length;
        double weight = any.Choice("weight", 0, 0.5), bound = any.Choice("bound", 1, double.PositiveInfinity);
        double M(int i, int j) => rows.Sum(row => row[i] * row[j]) + (i == j ? 0.01 : 0);
        double[] m = [.. Enumerable.Range(0, n * n).Select(k => M(k / n, k % n))], expected = [.. center], result = new double[n];
        for (int k = 0; k < 20_000 * n; k++)
        {
            int i = k % n;
            double pull = (m[(i * n) + i] * expected[i]) - slope[i];
            for (int j = 0; j < n; j++)
            {
                pull -= m[(i * n) + j] * (expected[j] - center[j]);
            }

            expected[i] = Math.Clamp(Math.Sign(pull) * Math.Max(0, Math.Abs(pull) - weight) / m[(i * n) + i], -bound, bound);
        }

        var metric = new DenseMetric<double>(Prox.L1InBox(n, weight, -bound, bound));
        m.CopyTo(metric.Matrix);
        Assert.True(metric.TryFactor(0));
        metric.Accept();
        metric.Multiply(3);
        metric.Step(center, slope, 3, result);
        Assert.InRange(metric.Distance(result, expected), 0, (0.05 * metric.Distance(center, expected)) + 1e-12);
    }

    [Fact]
    public void CorrelatedVariablesCostNoMoreThanAFewHundredIterations()
    {
        var saddle = new RestatedSaddle(new(2), correlation: 1e5);
        var options = new SolverOptions { Tolerance = 1e-11, Test = OptimalityTest.UnitFree, MaxIterations = 1500 };
        using SaddleSolver<double> dense = saddle.Build<double>().Run(options), diagonal = saddle.Build<double>().Run(options with { MaxFactorBytes = 0 });
        Assert.Equal((SolveStatus.Optimal, SolveStatus.IterationLimit), (dense.Result.Status, diagonal.Result.Status));
        Assert.InRange(saddle.Distance(dense), 0, 1e-4);
    }

    [Fact]
    public void ItAllocatesNothingAndPausesAnywhere() => AssertPromises(new RestatedSaddle(new(3), correlation: 1e3).Build<double>(), "egmm");

    internal static void AssertPromises(SaddleProblem<double> problem, string method)
    {
        using SaddleSolver<double> whole = problem.Run(new()), sliced = problem.CreateSolver();
        Assert.Equal((SolveStatus.Optimal, method), (whole.Result.Status, whole.Method.Name));
        Allocation.AssertNone(() =>
        {
            sliced.Reset();
            while (sliced.Advance(7).Status == SolveStatus.IterationLimit)
            {
            }
        });
        Assert.Equal(whole.Result with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(whole.X, sliced.X);
    }
}
