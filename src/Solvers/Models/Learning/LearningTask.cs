namespace HpcSaddle.Solvers;

/// <summary>
/// What a <see cref="LearningModel{T}"/> minimises: the mean loss of the n scores t = a'w + intercept against their labels
/// b, plus a penalty on the weights w. For a classifier, b is 1 for the larger of the two labels and -1 for the smaller.
/// </summary>
public enum LearningTask
{
    /// <summary>The loss (t - b)^2 / 2 and the penalty lambda |w|_1.</summary>
    Lasso,

    /// <summary>The loss (t - b)^2 / 2 and the penalty lambda |w|^2 / 2.</summary>
    Ridge,

    /// <summary>The loss (t - b)^2 / 2 and the penalty lambda (r |w|_1 + (1 - r) |w|^2 / 2), with r the L1 ratio.</summary>
    ElasticNet,

    /// <summary>A classifier with the hinge loss max(0, 1 - b t) and the penalty lambda |w|^2 / 2.</summary>
    Svm,

    /// <summary>A classifier with the loss log(1 + exp(-b t)) and the penalty lambda |w|^2 / 2.</summary>
    Logistic,
}
