using System.Numerics;
using HpcSaddle.Sparse;
using Xunit.Abstractions;

namespace HpcSaddle.Solvers.Tests.Units;

public class RestatedFitTests(ITestOutputHelper output)
{
    private enum Extra
    {
        None,
        Huge,
        Timestamp,
    }

    [SeededProperty]
    public void AFitIsSolvedInAnyUnits(Inputs any) => Assert.Equal(SolveStatus.Optimal, Solve(any).Status);

    [Fact]
    public void NearlyAllAreSolvedAndNoneWrongly() => Census.AssertNearlyAllSolved(Solve, output);

    private static SolveResult Solve(Inputs any) => any.Flag("float") ? Solve<float>(any, 1e-4) : Solve<double>(any, 1e-6);

    private static SolveResult Solve<T>(Inputs any, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        LearningTask task = any.Choice("task", Enum.GetValues<LearningTask>());
        bool isClassifier = task is LearningTask.Svm or LearningTask.Logistic, intercept = any.Flag("intercept");
        Extra extra = any.Choice("extra feature", Enum.GetValues<Extra>());
        double lambda =
            any.Choice("lambda", 0.1, 1, 1e-3, 1e-6), huge = Math.Pow(10, any.Whole("digits of the extra feature", 3, 18));
        double featureUnit = Math.Pow(10, any.Whole("digits of the features' unit", -9, 9));
        double labelUnit = isClassifier ? 1 : Math.Pow(10, any.Whole("digits of the labels' unit", -9, 9));
        double offset = intercept && !isClassifier ? any.Choice("labels' offset", 0, 100) : 0;
        Axis samples = any.Axis("samples", 4, 12);
        double[][] features = any.Rows("features", Numbers.Whole(-9, 9), samples, any.Axis("width", 1, 4));
        double[] labels = any.Vector("labels", isClassifier ? Numbers.OneOf(1, -1) : Numbers.Whole(-9, 9), samples);
        double[] column = any.Vector("extra", Numbers.Whole(-99, 99), samples);
        if (extra != Extra.None)
        {
            features = [.. features.Select((row, i) =>
                (double[])[.. row, huge * (extra == Extra.Huge ? column[i] / 99 : 1 + (column[i] / 1e4))])];

            // Twins that disagree keep a feature that costs nothing from making the objective all but 0.
            features[1] = features[0];
        }

        labels[1] = isClassifier ? -labels[0] : labels[0] + 1;
        features = [.. features.Select(row => row.Select(entry => Round<T>(featureUnit * entry)).ToArray())];
        labels = [.. labels.Select(label => Round<T>(labelUnit * (label + offset)))];
        lambda *= featureUnit * (task == LearningTask.Lasso ? labelUnit : featureUnit);

        var dense =
            new DenseMatrix<T>(labels.Length, features[0].Length, [.. features.SelectMany(row => row).Select(T.CreateChecked)]);
        StoredMatrix<T> matrix = any.Flag("sparse") ? CsrMatrix.FromDense(dense.AsSpan2D()) : dense;
        var model = new LearningModel<T>(task, matrix, [.. labels.Select(T.CreateChecked)], lambda) { FitIntercept = intercept };
        using LearningSolver<T> solver = model.CreateSolver(new() { Tolerance = tolerance, MaxIterations = 20_000 });
        SolveResult result = solver.Solve();
        if (result.Status == SolveStatus.Optimal)
        {
            var reference = new ReferenceFit(task, features, labels, lambda, intercept);
            Rational[] fit =
                [.. solver.Weights.ToArray().Append(solver.Intercept).Select(weight => (Rational)double.CreateChecked(weight))];
            double objective = reference.Objective(fit), least = reference.LeastObjective(fit);
            double marginRounding = task == LearningTask.Svm ? 1e-14 : 0;
            Assert.Equal(objective, result.Objective, (1e-3 * tolerance * objective) + marginRounding);
            Assert.InRange((objective - least) / objective, -1e-7, 1.5 * tolerance);
        }

        return result;
    }

    private static double Round<T>(double value)
        where T : unmanaged, IFloatingPointIeee754<T> => double.CreateChecked(T.CreateChecked(value));
}
