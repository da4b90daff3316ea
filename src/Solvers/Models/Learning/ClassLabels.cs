using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>The two labels of a classifier's data. The larger is the positive class.</summary>
internal readonly record struct ClassLabels(double Negative, double Positive)
{
    /// <summary>Checks a task's labels and finds their classes; a regression has NaN for both.</summary>
    [MethodImpl(Compile.Hot)]
    public static ClassLabels Of<T>(LearningTask task, ReadOnlySpan<T> labels, int samples)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(labels, samples);
        Guard.Finite(labels);
        if (task is not (LearningTask.Svm or LearningTask.Logistic))
        {
            return new(double.NaN, double.NaN);
        }

        (double low, double high) = Reduction.Range(labels);
        if (low == high)
        {
            Guard.Throw(nameof(labels), Invariant($"hold only one class, {labels[0]}, but a classifier needs two"));
        }

        foreach (T label in labels)
        {
            // One branch that never fires, where two would each be a coin toss.
            if ((label.ToDouble() != low) & (label.ToDouble() != high))
            {
                Guard.Throw(nameof(labels), Invariant(
                    $"hold more than two classes ({low.To<T>()}, {label} and {high.To<T>()} among them), but a classifier needs exactly two"));
            }
        }

        return new(low, high);
    }
}
