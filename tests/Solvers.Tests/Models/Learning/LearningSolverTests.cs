using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

public class LearningSolverTests
{
    private static readonly SolverOptions s_tight = LearningFitTests.Tight;

    public static TheoryData<LearningTask, bool> Cases => LearningFitTests.Cases;

    [Theory]
    [MemberData(nameof(Cases))]
    public void UpdatesReachTheNewOptimumAndAllocateNothing(LearningTask task, bool intercept)
    {
        foreach (Method method in new[] { null, Method.FromName("pdhg") })
        {
            Samples first = Samples.Draw(task, 5), second = Samples.Draw(task, 6);
            LearningModel<double> model = first.Model(0.1, intercept, dense: true);
            using LearningSolver<double> solver = model.CreateSolver(s_tight with { Method = method });
            double[] values = [.. second.Features.Cast<double>()], predictions = new double[first.Count];
            Allocation.AssertNone(() =>
            {
                solver.Reset();
                solver.Solve();
                solver.UpdateLambda(0.02);
                solver.UpdateLabels(second.Labels);
                solver.UpdateFeatures(values);
                solver.SetStart(solver.Weights, solver.Intercept);
                solver.Solve();
                solver.Predict(model.Features, predictions);
            });
            second.AssertOptimal(solver, intercept, 1e-9);
            Assert.Equal(first.Features.Cast<double>(), ((DenseMatrix<double>)model.Features).Values.ToArray());
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EachSparseUpdateAloneIsTakenIn(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 7);
        using LearningSolver<float> solver = samples.FloatModel(0.1, intercept, dense: false).CreateSolver(new() { MaxIterations = 10_000 });
        solver.Solve();
        for (int i = 0; i < samples.Count; i++)
        {
            samples.Features[i, i % samples.Width] *= -2;
        }

        solver.UpdateFeatures(((CsrMatrix<float>)samples.FloatModel(0.1, intercept, dense: false).Features).Values);
        solver.Solve();
        samples.AssertOptimal(solver, intercept, 1e-6);

        Array.Reverse(samples.Labels);
        solver.UpdateLabels([.. samples.Labels.Select(label => (float)label)]);
        solver.Solve();
        samples.AssertOptimal(solver, intercept, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void PausesAndResetsChangeNoBit(LearningTask task, bool intercept)
    {
        LearningModel<double> model = Samples.Draw(task, 8, 4000, 40).Model(1e-4, intercept);
        using LearningSolver<double> whole = model.CreateSolver(s_tight), paused = model.CreateSolver(s_tight with { Threads = 2 });
        Assert.Equal(SolveStatus.Optimal, whole.Solve().Status);
        paused.Advance(3);
        paused.Reset();
        while (paused.Advance(3).Status == SolveStatus.IterationLimit)
        {
        }

        Assert.Equal(whole.Result with { Elapsed = default }, paused.Result with { Elapsed = default });
        Assert.Equal(whole.Weights, paused.Weights);
    }

    [SkippableTheory]
    [MemberData(nameof(Cases))]
    public void SharedWorkChangesNoBit(LearningTask task, bool intercept)
    {
        LearningModel<double> model = Samples.Draw(task, 8, 33_003, 12).Model(1e-4, intercept, dense: intercept);
        foreach (Method method in new[] { null, Method.FromName("pdhg") })
        {
            SharedWork.AssertSameBits(o => model.CreateSolver(o), s_tight with { Method = method }, 20, s => [.. s.Weights, s.Intercept, .. s.DualVariables]);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void AStartAtTheOptimumNeedsNoIteration(LearningTask task, bool intercept)
    {
        LearningModel<double> model = Samples.Draw(task, 9).Model(0.01, intercept);
        using LearningSolver<double> first = model.CreateSolver(s_tight), second = model.CreateSolver();
        first.Solve();
        second.SetStart(first.Weights, first.Intercept, task == LearningTask.Svm ? first.DualVariables : default);
        Assert.Equal((SolveStatus.Optimal, 0), (second.Solve().Status, second.Result.Iterations));
    }

    [Theory]
    [InlineData(LearningTask.Lasso, false)]
    [InlineData(LearningTask.ElasticNet, true)]
    public void APathStartsAtZeroMatchesColdFitsAndCostsLess(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 10, 50, 80);
        double largest = samples.Model(1, intercept).ComputeMaxLambda();
        double[] lambdas = [1.001 * largest, .. Enumerable.Range(0, 19).Select(k => 0.99 * largest * Math.Pow(0.75, k))];
        (double[] weights, double[] intercepts, var results) = (new double[20 * 80], new double[20], new SolveResult[20]);
        using LearningSolver<double> solver = samples.Model(1, intercept).CreateSolver(s_tight);
        Allocation.AssertNone(() => solver.SolvePath(lambdas, results, weights, intercepts));

        Assert.All(weights[..80], weight => Assert.Equal(0, weight));
        Assert.Contains(weights[80..160], weight => weight != 0);
        long coldProducts = 0;
        for (int k = 0; k < lambdas.Length; k++)
        {
            using LearningSolver<double> cold = samples.Model(lambdas[k], intercept).CreateSolver(s_tight);
            coldProducts += cold.Solve().OperatorProducts;
            Assert.Equal(SolveStatus.Optimal, results[k].Status);
            Assert.Equal(cold.Result.Objective, samples.Primal(lambdas[k], weights[(80 * k)..(80 * (k + 1))], intercepts[k]), 2e-9);
        }

        Assert.True(results.Sum(result => result.OperatorProducts) < coldProducts);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    [InlineData(-1, 1)]
    [InlineData(-7, 0)]
    public void PredictionsUseTheTrainingLabels(double low, double high)
    {
        var features = new DenseMatrix<double>(4, 2, [1, 0, 2, 0, 4, 0, 5, 0]);
        var model = new LearningModel<double>(LearningTask.Logistic, features, [high, high, low, low], 0.01) { FitIntercept = true };
        using LearningSolver<double> solver = model.CreateSolver(s_tight);
        solver.Solve();
        double[] results = new double[4];
        solver.Predict(features, results);
        Assert.Equal([high, high, low, low], results);
        Assert.Equal((low, high), (solver.NegativeClass, solver.PositiveClass));

        // The data is symmetric about 3. These rows also leave out the last column.
        solver.PredictProbability(new DenseMatrix<double>(2, 1, [3, 0]), results.AsSpan(0, 2));
        Assert.Equal(0.5, results[0], 1e-4);
        Assert.Equal(1 / (1 + Math.Exp(-solver.Intercept)), results[1], 1e-12);
    }

    [Theory]
    [InlineData(LearningTask.Svm, new[] { 1.0, 1, 1 }, 0.1, "labels", "only one class")]
    [InlineData(LearningTask.Logistic, new[] { 1.0, 2, 3 }, 0.1, "labels", "more than two classes")]
    [InlineData(LearningTask.Ridge, new[] { 1.0, 2 }, 0.1, "labels", "3 are needed")]
    [InlineData(LearningTask.Ridge, new[] { 1.0, 2, double.NaN }, 0.1, "labels", "finite")]
    [InlineData(LearningTask.Lasso, new[] { 1.0, 2, 3 }, -0.1, "lambda", "negative")]
    [InlineData(LearningTask.Lasso, new[] { 1.0, 2, 3 }, 0, "lambda", "without a penalty")]
    [InlineData(LearningTask.Lasso, new[] { 1.0, 2, 3 }, double.NaN, "lambda", "finite")]
    public void BadDataIsNamedAndChangesNothing(LearningTask task, double[] labels, double lambda, string parameter, string cause)
    {
        var features = new DenseMatrix<double>(3, 1, [1, 2, 3]);
        using LearningSolver<double> solver = new LearningModel<double>(task, features, [0, 1, 1], 0.1).CreateSolver();
        SolveResult before = solver.Solve();
        Action update = parameter == "labels" ? () => solver.UpdateLabels(labels) : () => solver.UpdateLambda(lambda);
        foreach (Action action in new[] { update, () => _ = new LearningModel<double>(task, features, labels, lambda) })
        {
            ArgumentException error = Assert.ThrowsAny<ArgumentException>(action);
            Assert.Equal(parameter, error.ParamName);
            Assert.Contains(cause, error.Message, StringComparison.Ordinal);
        }

        Assert.Equal(before, solver.Solve());
    }

    [Fact]
    public void MisshapenArgumentsAreRefused()
    {
        LearningModel<double> model = Samples.Draw(LearningTask.Ridge, 11, 4, 2).Model(1, dense: true);
        using LearningSolver<double> solver = model.CreateSolver();
        Assert.Throws<ArgumentException>("weights", () => solver.SetStart([1]));
        Assert.Throws<ArgumentException>("intercept", () => solver.SetStart([1, 2], 3));
        Assert.Throws<ArgumentException>("dualVariables", () => solver.SetStart([1, 2], 0, [1]));
        Assert.Throws<ArgumentException>("values", () => solver.UpdateFeatures([1]));
        Assert.Throws<ArgumentException>("features", () => solver.Predict(new DenseMatrix<double>(1, 3, [1, 2, 3]), new double[1]));
        Assert.Throws<ArgumentException>("predictions", () => solver.Predict(model.Features, new double[1]));
        Assert.Throws<ArgumentException>("weights", () => solver.SolvePath([1, 2], new SolveResult[2], new double[3]));
        Assert.Throws<InvalidOperationException>(() => solver.PredictProbability(model.Features, new double[4]));
        Assert.Throws<OperationCanceledException>(() => model.CreateSolver(null, new CancellationToken(canceled: true)));
    }
}
