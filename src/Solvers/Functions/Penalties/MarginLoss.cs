namespace HpcSaddle.Solvers;

/// <summary>Weight times the sum of loss(labels[i] x[i]), for labels of +1 or -1.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class MarginLoss<T> : WeightedFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _labels;

    private protected MarginLoss(ReadOnlySpan<T> labels, T weight)
        : base(labels.Length, weight, allowsZero: false)
    {
        _labels = new(Dimension);
        UpdateLabels(labels);
    }

    /// <summary>The labels.</summary>
    public ReadOnlySpan<T> Labels => _labels;

    internal sealed override bool IsSeparable => true;

    /// <summary>Replaces the labels without allocating.</summary>
    public void UpdateLabels(ReadOnlySpan<T> labels)
    {
        Guard.Length(labels, Dimension);
        CheckLabels(labels);
        labels.CopyTo(_labels);
    }

    internal static void CheckLabels(ReadOnlySpan<T> labels)
    {
        foreach (T label in labels)
        {
            if (T.Abs(label) != T.One)
            {
                Guard.Throw(nameof(labels), "must all be +1 or -1");
            }
        }
    }
}
