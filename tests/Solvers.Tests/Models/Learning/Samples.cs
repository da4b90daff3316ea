using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Learning;

/// <summary>Seeded training data, and the primal and dual objectives of a fit in plain loops.</summary>
internal sealed record Samples(LearningTask Task, double[,] Features, double[] Labels)
{
    public const double Ratio = 0.3;

    public int Count => Labels.Length;

    public int Width => Features.GetLength(1);

    public bool IsClassifier => Task is LearningTask.Svm or LearningTask.Logistic;

    /// <summary>Half of the entries are 0, save in column 0, which is full and off centre. Classes are labelled 1 and 2.</summary>
    public static Samples Draw(LearningTask task, int seed, int count = 60, int width = 7)
    {
        var random = new Random(seed);
        double[] truth = [.. Enumerable.Range(0, width).Select(j => j % 3 == 2 ? 0 : (2 * random.NextDouble()) - 1)];
        var samples = new Samples(task, new double[count, width], new double[count]);
        for (int i = 0; i < count; i++)
        {
            double score = random.NextDouble() - 0.3;
            for (int j = 0; j < width; j++)
            {
                double entry = j == 0 || random.Next(2) == 0 ? (2 * random.NextDouble()) - 1 : 0;
                (samples.Features[i, j], score) = ((float)(j == 0 ? entry + 2 : entry), score + (truth[j] * entry));
            }

            samples.Labels[i] = !samples.IsClassifier ? (float)score : i < 2 ? i + 1 : score > 0 ? 2 : 1;
        }

        return samples;
    }

    public LearningModel<double> Model(double lambda, bool intercept = false, bool dense = false) =>
        new(Task, dense ? new DenseMatrix<double>(Features) : CsrMatrix.FromDense(Features), Labels, lambda) { FitIntercept = intercept, L1Ratio = Ratio };

    public LearningModel<float> FloatModel(double lambda, bool intercept, bool dense)
    {
        var matrix = new DenseMatrix<float>(Count, Width, [.. Features.Cast<double>().Select(entry => (float)entry)]);
        return new(Task, dense ? matrix : CsrMatrix.FromDense(matrix.AsSpan2D()), [.. Labels.Select(label => (float)label)], lambda)
        {
            FitIntercept = intercept,
            L1Ratio = Ratio,
        };
    }

    public double Score(int i, double[] weights, double intercept) => intercept + Enumerable.Range(0, Width).Sum(j => Features[i, j] * weights[j]);

    public double Primal(double lambda, double[] weights, double intercept)
    {
        double loss = Enumerable.Range(0, Count).Average(i => Task switch
        {
            LearningTask.Svm => Math.Max(0, 1 - (Target(i) * Score(i, weights, intercept))),
            LearningTask.Logistic => Math.Log(1 + Math.Exp(-Target(i) * Score(i, weights, intercept))),
            _ => 0.5 * Math.Pow(Score(i, weights, intercept) - Target(i), 2),
        });
        return loss + (lambda * weights.Sum(weight => (L1Share * Math.Abs(weight)) + ((1 - L1Share) * 0.5 * weight * weight)));
    }

    /// <summary>The lower bound that a dual point gives. Asserts that the point is feasible.</summary>
    public double Dual(double lambda, double[] duals, bool intercept)
    {
        Assert.True(!intercept || Math.Abs(duals.Average()) < 1e-13);
        double bound = 0;
        for (int i = 0; i < Count; i++)
        {
            double share = -Target(i) * duals[i];
            Assert.True(!IsClassifier || share is >= 0 and <= 1);
            bound += Task switch
            {
                LearningTask.Svm => share,
                LearningTask.Logistic => share is 0 or 1 ? 0 : -(share * Math.Log(share)) - ((1 - share) * Math.Log(1 - share)),
                _ => share - (0.5 * duals[i] * duals[i]),
            } / Count;
        }

        for (int j = 0; j < Width; j++)
        {
            double excess = Math.Max(0, Math.Abs(Enumerable.Range(0, Count).Average(i => Features[i, j] * duals[i])) - (lambda * L1Share));
            Assert.True(L1Share < 1 || excess < 1e-11);
            bound -= L1Share < 1 ? excess * excess / (2 * lambda * (1 - L1Share)) : 0;
        }

        return bound;
    }

    /// <summary>Asserts that the solver's answer proves itself, by these loops, to within a tolerance.</summary>
    public void AssertOptimal<T>(LearningSolver<T> solver, bool intercept, double tolerance)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        double primal = Primal(solver.Lambda, [.. solver.Weights.ToArray().Select(double.CreateChecked)], double.CreateChecked(solver.Intercept));
        double gap = primal - Dual(solver.Lambda, [.. solver.DualVariables], intercept);
        Assert.Equal(primal, solver.Result.Objective, 1e-11);
        Assert.Equal(gap, solver.Result.Gap, 1e-11);
        Assert.InRange(gap, -1e-11, (tolerance * Math.Max(1, primal)) + 1e-11);
    }

    private double L1Share => Task switch { LearningTask.Lasso => 1, LearningTask.ElasticNet => Ratio, _ => 0 };

    private double Target(int i) => !IsClassifier ? Labels[i] : Labels[i] == 2 ? 1 : -1;
}
