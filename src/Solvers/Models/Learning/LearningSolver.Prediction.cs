namespace HpcSaddle.Solvers;

public sealed partial class LearningSolver<T>
{
    /// <summary>
    /// The score a'w + intercept of each row a. The rows may have fewer columns than the training data, as a sparse file
    /// does when its last features never occur.
    /// </summary>
    public void Score(LinearOperator<T> features, Span<T> scores)
    {
        ArgumentNullException.ThrowIfNull(features);
        Guard.Length<T>(scores, features.Rows);
        if (features.Columns > Weights.Length)
        {
            Guard.Throw(nameof(features), FormattableString.Invariant($"has {features.Columns} columns, but the model was fitted to {Weights.Length}"));
        }

        features.Multiply(Weights[..features.Columns], scores);
        Elementwise.Scale(T.One, scores, scores, b: Intercept);
    }

    /// <summary>For a regression, each row's score; for a classifier, its class in the training data's own labels.</summary>
    public void Predict(LinearOperator<T> features, Span<T> predictions)
    {
        ArgumentNullException.ThrowIfNull(features);
        Guard.Length<T>(predictions, features.Rows);
        Score(features, predictions);
        if (!_data.IsRegression)
        {
            (T negative, T positive) = (NegativeClass, PositiveClass);
            foreach (ref T prediction in predictions)
            {
                prediction = prediction > T.Zero ? positive : negative;
            }
        }
    }

    /// <summary>The probability that each row belongs to <see cref="PositiveClass"/>.</summary>
    /// <exception cref="InvalidOperationException">The task is not logistic regression.</exception>
    public void PredictProbability(LinearOperator<T> features, Span<T> probabilities)
    {
        if (_data.Task != LearningTask.Logistic)
        {
            throw new InvalidOperationException("Only logistic regression gives probabilities.");
        }

        ArgumentNullException.ThrowIfNull(features);
        Guard.Length<T>(probabilities, features.Rows);
        Score(features, probabilities);
        foreach (ref T probability in probabilities)
        {
            probability = T.One / (T.One + T.Exp(-probability));
        }
    }
}
