using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>
/// The present data of a learning solver. Inside the solver the objective is multiplied by the number of samples:
/// <code>
/// min over w of  sum loss(Aw, labels) + L1 |w|_1 + (L2 / 2) |w|^2
/// </code>
/// so that each dual variable is the slope of one sample's loss.
/// </summary>
internal sealed class TrainingSet(DesignMatrix design, LearningTask task, double l1Share, double lambda)
{
    /// <summary>The share of its terms to which a method in double can be asked to bring an entry of A'y.</summary>
    public const double CorrelationDoubt = 1e-10;

    private readonly Buffer<double> _labels = new(design.Matrix.Rows);

    public DesignMatrix Design => design;

    public LearningTask Task => task;

    public bool IsRegression => task is not (LearningTask.Svm or LearningTask.Logistic);

    /// <summary>Those of this process.</summary>
    public int Samples { get; } = design.Matrix.Rows;

    /// <inheritdoc cref="DesignMatrix.AllSamples"/>
    public long AllSamples { get; } = design.AllSamples;

    /// <summary>Completes a sum or a maximum over this process's samples.</summary>
    public Spread OverSamples => design.OverSamples;

    /// <summary>The weights, and one more with an intercept.</summary>
    public int Variables => design.Matrix.Columns;

    public double Lambda { get; set; } = lambda;

    public bool HasL1 => l1Share > 0;

    public double L1 => AllSamples * Lambda * l1Share;

    public double L2 => AllSamples * Lambda * (1 - l1Share);

    /// <summary>For a classifier, 1 and -1.</summary>
    public ReadOnlySpan<double> Labels => _labels;

    /// <summary>Where <see cref="Labels"/> are kept, for whoever must follow their updates.</summary>
    public Buffer<double> LabelStore => _labels;

    public ClassLabels Classes { get; private set; }

    public static void CheckLambda(double lambda, [CallerArgumentExpression(nameof(lambda))] string name = "")
    {
        if (!(lambda > 0 && double.IsFinite(lambda)))
        {
            string cause = lambda < 0 ? "a negative penalty makes the problem nonconvex"
                : lambda == 0 ? "without a penalty no duality gap can certify the fit"
                : "it is not a finite number";
            throw new ArgumentOutOfRangeException(name, Invariant($"lambda is {lambda} but must be positive: {cause}."));
        }
    }

    /// <summary>Completes two sums over the samples in one exchange.</summary>
    public (double First, double Second) Sum((double First, double Second) own)
    {
        Span<double> sums = [own.First, own.Second];
        OverSamples.Sum(sums);
        return (sums[0], sums[1]);
    }

    /// <summary>The sum of the losses.</summary>
    public double Loss(ReadOnlySpan<double> scores, WorkerTeam? team) => OverSamples.Sum(task switch
    {
        LearningTask.Svm => Margins<double>.Sum(default(HingeLoss<double>.Value), scores, Labels),

        // A cold start needs no logarithms.
        LearningTask.Logistic when Reduction.MaxNorm(scores, team) == 0 => scores.Length * Math.Log(2),
        LearningTask.Logistic => Margins<double>.Sum(default(LogisticLoss<double>.Value), scores, Labels),
        _ => 0.5 * Math.Pow(Reduction.Distance(scores, Labels, team), 2),
    });

    /// <summary>The penalty at the variables.</summary>
    public double Penalty<T>(ReadOnlySpan<T> variables, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<T> weights = variables[..design.Features];
        return (L1 * Reduction.L1Norm(weights, team)) + (0.5 * L2 * Reduction.Dot(weights, weights, team));
    }

    /// <summary>The weights of the penalty on one variable; the intercept has none.</summary>
    [MethodImpl(Compile.Inline)]
    public (double L1, double L2) Penalties(int variable) => variable < design.Features ? (L1, L2) : (0, 0);

    [MethodImpl(Compile.Hot)]
    public void SetLabels<T>(ReadOnlySpan<T> labels, ClassLabels classes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Classes = classes;
        Span<double> stored = _labels;
        Elementwise.Convert(labels, stored);
        if (!IsRegression)
        {
            foreach (ref double label in stored)
            {
                label = (2 * (label == classes.Positive ? 1 : 0)) - 1;
            }
        }
    }
}
