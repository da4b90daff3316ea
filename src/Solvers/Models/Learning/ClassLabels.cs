using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>The two labels of a classifier's data. The larger is the positive class.</summary>
internal readonly record struct ClassLabels(double Negative, double Positive)
{
    /// <summary>Checks a task's finite labels and finds their classes; a regression has NaN for both.</summary>
    public static ClassLabels Of<T>(LearningTask task, ReadOnlySpan<T> labels, Spread spread)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (task is not (LearningTask.Svm or LearningTask.Logistic))
        {
            return new(double.NaN, double.NaN);
        }

        (double low, double between, double high) = Survey(labels, spread);
        if (low == high)
        {
            Guard.Throw(nameof(labels), Invariant($"hold only one class, {low.To<T>()}, but a classifier needs two"));
        }

        if (between > low)
        {
            string some = Invariant($"{low.To<T>()}, {between.To<T>()} and {high.To<T>()}");
            Guard.Throw(nameof(labels), $"hold more than two classes ({some} among them), but a classifier needs exactly two");
        }

        return new(low, high);
    }

    /// <summary>The classes of finite labels that have exactly two values; otherwise null.</summary>
    public static ClassLabels? IfTwo(ReadOnlySpan<double> labels, Spread spread) =>
        Survey(labels, spread) is var (low, between, high) && low < high && between < low ? new(low, high) : null;

    /// <summary>The least label, the greatest, and one between them or else minus infinity.</summary>
    [MethodImpl(Compile.Hot)]
    private static (double Low, double Between, double High) Survey<T>(ReadOnlySpan<T> labels, Spread spread)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (double low, double high) = labels.IsEmpty ? (double.PositiveInfinity, double.NegativeInfinity) : Reduction.Range(labels);
        (low, high) = (spread.Min(low), spread.Max(high));
        double between = double.NegativeInfinity;
        foreach (T label in labels)
        {
            // One branch that never fires, where two would each be a coin toss.
            if ((label.ToDouble() != low) & (label.ToDouble() != high))
            {
                between = label.ToDouble();
                break;
            }
        }

        return (low, spread.Max(between), high);
    }
}
