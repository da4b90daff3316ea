using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

public class SplitFitTests
{
    private const double Lambda = 0.02;

    // Where each process's samples begin and end. Sample 0 is of one class alone.
    private static readonly int[][] s_cuts = [[0, 60], [0, 1, 60], [0, 0, 25, 60], [0, 40, 60, 60]];

    public static IEnumerable<object[]> Cases =>
        from task in Enum.GetValues<LearningTask>()
        from method in (string[])[null, "pdhg"]
        where method is null || task is not (LearningTask.Lasso or LearningTask.ElasticNet)
        select new object[] { task, method };

    [Theory]
    [MemberData(nameof(Cases))]
    public void ASplitFitProvesItselfOnAllSamples(LearningTask task, string method)
    {
        var samples = Samples.Draw(task, seed: 5);
        foreach ((int[] cuts, int k) in s_cuts.Select((cuts, k) => (cuts, k)))
        {
            foreach (bool intercept in (bool[])[false, true])
            {
                Fit fit = Solve<double>(samples, cuts, intercept, dense: k % 2 == 1, Options(method, 1e-8));
                AssertProved(samples, fit, intercept, 1e-8);
            }
        }

        AssertProved(samples, Solve<float>(samples, s_cuts[2], true, dense: false, Options(method, 1e-4)), intercept: true, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheCertificateOfAPointIsThatOfOneProcess(LearningTask task, string method)
    {
        Samples samples = WithHugeFeature(task);
        double[] weights = [0.3, 1e-14, 0, -0.2, 0.1, 0, 0.4];
        SolverOptions options = Options(method, 1e-9) with { MaxIterations = 0 };
        SolveResult whole = Certify(samples.Model(Lambda, intercept: true).CreateSolver(options));
        foreach (SolveResult split in ThreadProcesses.Run(
            3, processes => Certify(Share<double>(samples, s_cuts[2], processes, true).CreateSolver(processes, options, default))))
        {
            Assert.Equal(whole.Objective, split.Objective, 1e-12 * whole.Objective);
            Assert.Equal(whole.Gap, split.Gap, 1e-9 * whole.Gap);
            Assert.Equal(whole.Error, split.Error, 1e-9 * whole.Error);
        }

        SolveResult Certify(LearningSolver<double> solver)
        {
            solver.SetStart(weights, 0.1);
            return solver.Solve();
        }
    }

    [Theory]
    [InlineData(LearningTask.Ridge)]
    [InlineData(LearningTask.Logistic)]
    public void AHugeFeatureIsForgivenAlikeEverywhere(LearningTask task)
    {
        Samples samples = WithHugeFeature(task);
        using LearningSolver<double> whole = samples.Model(Lambda, intercept: true).CreateSolver(Options(null, 1e-8));
        Fit split = Solve<double>(samples, s_cuts[2], intercept: true, dense: false, Options(null, 1e-8));
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (whole.Solve().Status, split.Result.Status));
        Assert.Equal(whole.Result.Objective, split.Result.Objective, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void PausesChangeNoBitAndNothingIsAllocated(LearningTask task, string method)
    {
        var samples = Samples.Draw(task, seed: 7);
        Fit unbroken = Solve<double>(samples, s_cuts[2], intercept: true, dense: false, Options(method, 1e-8));
        ThreadProcesses.Run(3, processes =>
        {
            using LearningSolver<double> solver =
                Share<double>(samples, s_cuts[2], processes, true).CreateSolver(processes, Options(method, 1e-8), default);
            Allocation.AssertNone(() =>
            {
                solver.Reset();
                while (solver.Advance(3).Status == SolveStatus.IterationLimit)
                {
                }
            });
            Assert.Equal(unbroken.Weights, solver.Weights);
            Assert.Equal(unbroken.Result.Iterations, solver.Result.Iterations);
        });
    }

    [Theory]
    [InlineData("lambda", "disagree on lambda")]
    [InlineData("features", "disagree on the number of features")]
    [InlineData("task", "disagree on the task")]
    [InlineData("intercept", "disagree on FitIntercept")]
    [InlineData("three classes", "more than two classes (1, 2 and 3")]
    [InlineData("one class", "only one class")]
    [InlineData("no samples", "at least one sample")]
    [InlineData("coordinate", "one process")]
    public void AFaultEndsEveryProcess(string fault, string cause) => ThreadProcesses.Run(3, processes =>
    {
        bool Has(string name) => fault == name && processes.Rank == 1;
        int rows = fault == "no samples" ? 0 : 1;
        double label = fault == "one class" ? 1 : 1 + (processes.Rank % (fault == "three classes" ? 3 : 2));
        var share = new LearningModel<double>(
            Has("task") ? LearningTask.Logistic : LearningTask.Svm,
            new DenseMatrix<double>(rows, Has("features") ? 3 : 2),
            [.. Enumerable.Repeat(label, rows)],
            Has("lambda") ? 2 : 1,
            isShare: true)
        { FitIntercept = Has("intercept") };
        SolverOptions options = Options(fault == "coordinate" ? fault : null, 1e-6);
        Assert.Contains(cause, Assert.Throws<ArgumentException>(() => share.CreateSolver(processes, options, default)).Message);
    });

    [Fact]
    public void UpdatesAreCollective()
    {
        var samples = Samples.Draw(LearningTask.Logistic, seed: 8);
        var next = Samples.Draw(LearningTask.Logistic, seed: 9);
        Fit wanted = Solve<double>(next, s_cuts[0], intercept: true, dense: true, Options(null, 1e-10));
        ThreadProcesses.Run(3, processes =>
        {
            LearningModel<double> first = Share<double>(samples, s_cuts[2], processes, intercept: true, dense: true);
            LearningModel<double> second = Share<double>(next, s_cuts[2], processes, intercept: true, dense: true);
            using LearningSolver<double> solver = first.CreateSolver(processes, Options(null, 1e-10), default);
            int odd = processes.Rank == 1 ? 1 : 0;
            Refused("Process 1: labels", () => solver.UpdateLabels(first.Labels[odd..]));
            Refused("Process 1: values", () => solver.UpdateFeatures(new double[first.Features.EntryCount + odd]));
            Refused("Process 1: results", () => solver.SolvePath([1], new SolveResult[1 + odd], new double[samples.Width]));
            Refused("disagree on lambda", () => solver.UpdateLambda(1 - odd));
            Refused("disagree on weights", () => solver.SetStart([odd, 0, 0, 0, 0, 0, 0]));
            Refused("disagree on intercept", () => solver.SetStart(new double[samples.Width], odd));
            solver.UpdateLabels(second.Labels);
            solver.UpdateFeatures(new RowView<double>(second.Features).Values);
            Assert.Equal(wanted.Result.Objective, solver.Solve().Objective, 1e-9);
        });

        static void Refused(string cause, Action call) => Assert.Contains(cause, Assert.ThrowsAny<ArgumentException>(call).Message);
    }

    [Fact]
    public void AShareIsCheckedWhenItIsSolvedAlone()
    {
        var share = new LearningModel<double>(LearningTask.Svm, new DenseMatrix<double>(1, 2), [1], 1, isShare: true);
        Assert.Contains("only one class", Assert.Throws<ArgumentException>(() => share.CreateSolver()).Message);
    }

    /// <summary>The feature is so large that its correlation is in doubt, and larger in one share than in the other.</summary>
    private static Samples WithHugeFeature(LearningTask task)
    {
        var samples = Samples.Draw(task, seed: 6);
        for (int i = 0; i < samples.Count; i++)
        {
            samples.Features[i, 1] = (i < 25 ? 1e13 : 1e11) * (1 + (i % 7));
        }

        return samples;
    }

    private static SolverOptions Options(string method, double tolerance) =>
        new() { Method = method is null ? null : Method.FromName(method), Tolerance = tolerance, MaxIterations = 100_000 };

    private static LearningModel<T> Share<T>(Samples samples, int[] cuts, Processes processes, bool intercept, bool dense = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int start, int end) = (cuts[processes.Rank], cuts[processes.Rank + 1]);
        T[] entries = [.. samples.Features.Cast<double>().Select(T.CreateChecked)];
        var matrix = new DenseMatrix<T>(end - start, samples.Width, entries.AsSpan((start * samples.Width)..(end * samples.Width)));
        T[] labels = [.. samples.Labels[start..end].Select(T.CreateChecked)];
        return new(samples.Task, dense ? matrix : CsrMatrix.FromDense(matrix.AsSpan2D()), labels, Lambda, isShare: true)
        {
            FitIntercept = intercept,
            L1Ratio = Samples.Ratio,
        };
    }

    /// <summary>Also checks that all processes end with the same weights.</summary>
    private static Fit Solve<T>(Samples samples, int[] cuts, bool intercept, bool dense, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Fit[] fits = ThreadProcesses.Run(cuts.Length - 1, processes =>
        {
            using LearningSolver<T> solver = Share<T>(samples, cuts, processes, intercept, dense).CreateSolver(processes, options, default);
            SolveResult result = solver.Solve();
            double[] weights = [.. solver.Weights.ToArray().Select(double.CreateChecked)];
            return new Fit(result, weights, double.CreateChecked(solver.Intercept), processes.Gather(solver.DualVariables));
        });
        Assert.All(fits, fit => Assert.Equal([.. fits[0].Weights, fits[0].Intercept], (double[])[.. fit.Weights, fit.Intercept]));
        return fits[0];
    }

    private static void AssertProved(Samples samples, Fit fit, bool intercept, double tolerance)
    {
        Assert.Equal(SolveStatus.Optimal, fit.Result.Status);
        double primal = samples.Primal(Lambda, fit.Weights, fit.Intercept), gap = primal - samples.Dual(Lambda, fit.Duals, intercept);
        Assert.Equal(primal, fit.Result.Objective, 1e-11);
        Assert.Equal(gap, fit.Result.Gap, 1e-11);
        Assert.InRange(gap, -1e-11, (tolerance * Math.Max(1, primal)) + 1e-11);
    }

    private sealed record Fit(SolveResult Result, double[] Weights, double Intercept, double[] Duals);
}
