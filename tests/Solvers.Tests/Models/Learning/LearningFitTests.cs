using System.Globalization;
using HpcSaddle.Formats;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

public class LearningFitTests
{
    internal static readonly SolverOptions Tight = new() { Tolerance = 1e-9, MaxIterations = 400_000 };

    public static TheoryData<LearningTask, bool> Cases
    {
        get
        {
            TheoryData<LearningTask, bool> cases = [];
            foreach (LearningTask task in Enum.GetValues<LearningTask>())
            {
                cases.Add(task, false);
                cases.Add(task, true);
            }

            return cases;
        }
    }

    [SkippableFact]
    public void MeetsEveryReferenceValue()
    {
        foreach (IGrouping<string, ReferenceLine> file in SharedData.References("libsvm/").GroupBy(line => line.Path))
        {
            LibSvmFile data = LibSvmReader.Read(file.Key);
            foreach (ReferenceLine line in file)
            {
                string[] words = line.Task.Split(" lambda=");
                var model = new LearningModel<double>(
                    Enum.Parse<LearningTask>(words[0], ignoreCase: true), data.Features, Signed(data.Labels.ToArray()), double.Parse(words[1], CultureInfo.InvariantCulture));
                using LearningSolver<double> solver = model.CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 2000 });
                SolveResult result = solver.Solve();
                Assert.True(result.Status == SolveStatus.Optimal && Math.Abs(result.Objective - line.Value) <= 1e-7, $"{line}: {result}");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheDefaultProvesItsAnswerOnAnyShape(LearningTask task, bool intercept)
    {
        for (int seed = 0; seed < 36; seed++)
        {
            (int count, int width) = new[] { (60, 7), (15, 40), (2, 1), (150, 33) }[seed % 4];
            var samples = Samples.Draw(task, seed, count, width);
            using LearningSolver<double> solver = samples.Model(Math.Pow(30, -(seed / 4 % 3)) / 10, intercept, dense: seed / 12 == 1).CreateSolver(Tight);
            solver.Solve();
            samples.AssertOptimal(solver, intercept, 1e-9);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEasyLogisticFitTakesTwoProductsAnIteration(bool intercept)
    {
        var samples = Samples.Draw(LearningTask.Logistic, seed: 3, count: 400, width: 30);
        using LearningSolver<double> solver = samples.Model(1e-2, intercept).CreateSolver(Tight);
        SolveResult result = solver.Solve();
        samples.AssertOptimal(solver, intercept, 1e-9);
        Assert.InRange(result.Iterations, 1, 20);

        // The start takes two as well.
        Assert.Equal(2 * (1 + result.Iterations), result.OperatorProducts);
    }

    [Fact]
    public void AHardLogisticFitGoesOnByNewtonsStepsWithTheSameBitsAfterPauses()
    {
        var samples = Samples.Draw(LearningTask.Logistic, seed: 3, count: 150, width: 60);
        using LearningSolver<double> whole = samples.Model(1e-8).CreateSolver(Tight);
        using LearningSolver<double> paused = samples.Model(1e-8).CreateSolver(Tight with { MaxIterations = 1 });
        SolveResult result = whole.Solve();
        samples.AssertOptimal(whole, intercept: false, 1e-9);
        Assert.True(result.OperatorProducts > (2 * result.Iterations) + 2);
        for (int call = 0; call < result.Iterations; call++)
        {
            paused.Solve();
        }

        Assert.Equal(whole.Weights, paused.Weights);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void EveryMethodThatFitsProvesItsAnswer(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 1, 30, 5);
        List<string> ran = [];
        foreach (string name in (string[])["coordinate", "newton", "rpd", "pdhg", "apfb", "egmm"])
        {
            try
            {
                using LearningSolver<double> solver = samples.Model(0.05, intercept).CreateSolver(Tight with { Tolerance = 1e-7, Method = Method.FromName(name) });
                solver.Solve();
                samples.AssertOptimal(solver, intercept, 1e-7);
                ran.Add(name);
            }
            catch (ArgumentException refusal) when (refusal.Message.StartsWith($"{name} needs", StringComparison.Ordinal))
            {
            }
        }

        Assert.Subset(ran.ToHashSet(), new HashSet<string> { "rpd", "pdhg", "egmm" });
        Assert.Equal(task != LearningTask.Logistic, ran.Contains("coordinate"));
        Assert.Equal(task is not (LearningTask.Lasso or LearningTask.ElasticNet), ran.Contains("newton"));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void FloatWeightsAreCertifiedInDouble(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 2);
        foreach ((bool dense, string method, double tolerance) in new[] { (false, null, 1e-6), (true, null, 1e-6), (false, "pdhg", 1e-4), (true, "pdhg", 1e-4) })
        {
            using LearningSolver<float> solver = samples.FloatModel(0.01, intercept, dense)
                .CreateSolver(Tight with { Tolerance = tolerance, Method = method is null ? null : Method.FromName(method) });
            solver.Solve();
            samples.AssertOptimal(solver, intercept, tolerance);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void BadlyScaledFeaturesAreFitted(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 3, 200, 8);
        for (int i = 0; i < samples.Count; i++)
        {
            samples.Features[i, 0] += 100;
            samples.Features[i, 1] *= 100;
            samples.Features[i, 3] /= 100;
        }

        using LearningSolver<double> solver = samples.Model(1e-3, intercept).CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 3000 });
        solver.Solve();
        samples.AssertOptimal(solver, intercept, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void SamplesWithNoFeaturesAreFitted(LearningTask task, bool intercept)
    {
        foreach (int width in (int[])[0, 3])
        {
            foreach (bool dense in (bool[])[false, true])
            {
                var samples = new Samples(task, new double[5, width], [1, 2, 2, 1, 2]);
                using LearningSolver<double> solver = samples.Model(0.1, intercept, dense).CreateSolver(Tight);
                solver.Solve();
                samples.AssertOptimal(solver, intercept, 1e-9);
            }
        }
    }

    [Fact]
    public void RidgeOnOneFeatureHasItsClosedForm()
    {
        // The centred feature has variance 2/3 and covariance 5/3 with the labels, so w = (5/3) / (2/3 + 1/3).
        var model = new LearningModel<double>(LearningTask.Ridge, new DenseMatrix<double>(3, 1, [1, 2, 3]), [2, 3, 7], 1.0 / 3) { FitIntercept = true };
        using LearningSolver<double> solver = model.CreateSolver(Tight with { Tolerance = 1e-14 });
        solver.Solve();
        Assert.Equal(5.0 / 3, solver.Weights[0], 1e-6);
        Assert.Equal(4 - (10.0 / 3), solver.Intercept, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void OverflowingFeaturesEndWithAStatus(LearningTask task, bool intercept)
    {
        var samples = Samples.Draw(task, 4, 10, 3);
        samples.Features[0, 1] = samples.Features[1, 1] = 1e300;
        using LearningSolver<double> solver = samples.Model(0.1, intercept).CreateSolver(new() { MaxIterations = 500 });
        Assert.Contains(solver.Solve().Status, (SolveStatus[])[SolveStatus.NumericalError, SolveStatus.IterationLimit]);
        Assert.All(solver.Weights.ToArray(), weight => Assert.True(double.IsFinite(weight)));
    }

    /// <summary>The reference values take two labels as 1 and -1 in the regressions too.</summary>
    private static double[] Signed(double[] labels)
    {
        double largest = labels.Max();
        return labels.Distinct().Count() == 2 ? [.. labels.Select(label => label == largest ? 1.0 : -1.0)] : labels;
    }
}
