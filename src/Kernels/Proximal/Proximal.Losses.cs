namespace HpcSaddle.Kernels;

public static partial class Proximal
{
    /// <summary>
    /// f = sum max(0, 1 - labels[i] x[i]), with labels of +1 or -1, in one pass. NaN stays in its own entry.
    /// </summary>
    public static void Hinge<T>(ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> labels, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Margins<T>.Map(new HingeLoss<T>.Proximity(T.One, weight), point, labels, destination, team);
    }

    /// <summary>
    /// The prox, with a step, of the conjugate of weight times the hinge loss:
    /// labels[i] destination[i] = clamp(labels[i] point[i] - step, -weight, 0), in one pass. NaN stays in its own entry.
    /// </summary>
    public static void HingeConjugate<T>(ReadOnlySpan<T> point, T step, T weight, ReadOnlySpan<T> labels, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Positive(step);
        Guard.NonNegative(weight);
        Margins<T>.Map(new HingeLoss<T>.ConjugateProximity(step, weight), point, labels, destination, team);
    }

    /// <summary>
    /// f = sum log(1 + exp(-labels[i] x[i])), with labels of +1 or -1, in one pass with one logarithm and three exponentials
    /// an entry. NaN stays in its own entry.
    /// </summary>
    public static void Logistic<T>(ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> labels, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Margins<T>.Map(new LogisticLoss<T>.Proximity(weight), point, labels, destination, team);
    }

    /// <summary>
    /// The prox, with a step, of the conjugate of weight times the logistic loss, at the cost of <see cref="Logistic"/>.
    /// labels[i] destination[i] lies in [-weight, 0]. NaN stays in its own entry.
    /// </summary>
    public static void LogisticConjugate<T>(ReadOnlySpan<T> point, T step, T weight, ReadOnlySpan<T> labels, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Positive(step);
        Guard.NonNegative(weight);
        Margins<T>.Map(new LogisticLoss<T>.ConjugateProximity(step, weight), point, labels, destination, team);
    }

    /// <summary>
    /// f = the sum of x^2 / 2 where |x| &lt;= width and of width (|x| - width / 2) beyond, in one pass. NaN stays in its own entry.
    /// </summary>
    public static void Huber<T>(ReadOnlySpan<T> point, T weight, T width, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.NonNegative(width);
        Formula.Map(new HuberLoss<T>.Proximity(weight, width), point, destination, team);
    }

    /// <summary>
    /// f = -sum log x: destination = (point + sqrt(point^2 + 4 weight)) / 2, in one pass, without overflow or cancellation.
    /// NaN stays in its own entry.
    /// </summary>
    public static void LogBarrier<T>(ReadOnlySpan<T> point, T weight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        new PoissonLoss<T> { Counts = T.One, Scale = weight }.Prox(point, T.One, destination, team);
    }
}
