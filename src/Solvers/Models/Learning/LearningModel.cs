using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>A regularised linear regression or two-class classifier, to be fitted to samples.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class LearningModel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _labels;

    /// <summary>Refers to the features and copies the labels. Each solver takes its own copy of both.</summary>
    /// <param name="task">The loss and the penalty.</param>
    /// <param name="features">A <see cref="CsrMatrix{T}"/> or <see cref="DenseMatrix{T}"/> with a row for each sample.</param>
    /// <param name="labels">A target for each sample. A classifier takes any two distinct values.</param>
    /// <param name="lambda">The weight of the penalty; positive.</param>
    public LearningModel(LearningTask task, StoredMatrix<T> features, ReadOnlySpan<T> labels, double lambda)
        : this(task, features, labels, lambda, isShare: false)
    {
    }

    /// <summary>The same, for samples that may be one process's share of a distributed fit.</summary>
    /// <param name="task">The loss and the penalty.</param>
    /// <param name="features">A row for each of these samples, and a column for each feature of the whole.</param>
    /// <param name="labels">A target for each of these samples.</param>
    /// <param name="lambda">The weight of the penalty; positive.</param>
    /// <param name="isShare">True allows no samples, or those of one class alone. A solver then checks all shares together.</param>
    public LearningModel(LearningTask task, StoredMatrix<T> features, ReadOnlySpan<T> labels, double lambda, bool isShare)
    {
        ArgumentNullException.ThrowIfNull(features);
        if (task is < LearningTask.Lasso or > LearningTask.Logistic)
        {
            Guard.Throw(nameof(task), Invariant($"is {(int)task}, which names no task"));
        }

        if (features is not (CsrMatrix<T> or DenseMatrix<T>))
        {
            Guard.Throw(nameof(features), "must be a CsrMatrix or a DenseMatrix");
        }

        if (features.Rows == 0 && !isShare)
        {
            Guard.Throw(nameof(features), "must hold at least one sample");
        }

        Guard.Fits((long)features.Rows + features.Columns, nameof(features), "variables");
        TrainingSet.CheckLambda(lambda);
        _labels = labels.ToArray();
        Guard.Length<T>(_labels, features.Rows, nameof(labels));
        Guard.Finite<T>(_labels, nameof(labels));
        if (!isShare)
        {
            ClassLabels.Of<T>(task, _labels, spread: default);
        }

        (Task, Features, Lambda) = (task, features, lambda);
    }

    /// <summary>The loss and the penalty.</summary>
    public LearningTask Task { get; }

    /// <summary>The samples, one in each row.</summary>
    public StoredMatrix<T> Features { get; }

    /// <summary>The labels, as they were given.</summary>
    public ReadOnlySpan<T> Labels => _labels;

    /// <summary>The weight of the penalty.</summary>
    public double Lambda { get; }

    /// <summary>Whether to add a constant to every score. It is not penalised. False by default.</summary>
    public bool FitIntercept { get; init; }

    /// <summary>The elastic net's share of L1 in the penalty, from 0 to 1; one half by default. Other tasks ignore it.</summary>
    public double L1Ratio
    {
        get;
        init
        {
            if (!(value is >= 0 and <= 1))
            {
                throw new ArgumentOutOfRangeException(nameof(L1Ratio), Invariant($"L1Ratio is {value} but must be from 0 to 1."));
            }

            field = value;
        }
    } = 0.5;

    internal double L1Share => Task switch { LearningTask.Lasso => 1, LearningTask.ElasticNet => L1Ratio, _ => 0 };

    /// <summary>The smallest lambda at which every weight is 0, where a path starts; infinity without an L1 penalty.</summary>
    public double ComputeMaxLambda()
    {
        if (L1Share == 0)
        {
            return double.PositiveInfinity;
        }

        T[] residuals = new T[Features.Rows], correlations = new T[Features.Columns];
        double mean = FitIntercept ? Reduction.Sum(Labels) / Features.Rows : 0;
        Elementwise.Scale(T.One, Labels, residuals.AsSpan(), b: -mean.To<T>());
        Features.MultiplyTransposed(residuals, correlations);
        return Reduction.MaxNorm<T>(correlations) / (Features.Rows * L1Share);
    }

    /// <summary>Allocates everything that fitting needs.</summary>
    /// <exception cref="ArgumentException">The named method does not fit; the message says why, and which do.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public LearningSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, options, processes: null, cancellationToken);

    /// <summary>The same, with this model as one process's share of the samples.</summary>
    internal LearningSolver<T> CreateSolver(Processes processes, SolverOptions? options, CancellationToken cancellation) =>
        processes.Together(() => new LearningSolver<T>(this, options, processes, cancellation));

    internal void RequireSame(Processes processes)
    {
        processes.RequireSame("the task", Task);
        processes.RequireSame("the number of features", Features.Columns);
        processes.RequireSame("lambda", Lambda);
        processes.RequireSame("the share of L1", L1Share);
        processes.RequireSame("FitIntercept", FitIntercept);
    }
}
