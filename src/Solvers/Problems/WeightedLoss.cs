namespace HpcSaddle.Solvers;

/// <summary>
/// Builds the coupling sum y[i] loss(s[i]) with the scores s = Ax, in which the maximizer weighs the samples of a fit. It is convex
/// in x only for y &gt;= 0, so give the maximizer a domain within that. The operator is kept; labels and targets are copied.
/// </summary>
public static class WeightedLoss
{
    /// <summary>The loss log(1 + exp(-labels[i] s[i])), for labels of +1 or -1.</summary>
    public static Coupling<T> Logistic<T>(LinearOperator<T> matrix, ReadOnlySpan<T> labels)
        where T : unmanaged, IFloatingPointIeee754<T> => OfMargins(default(SmoothLoss<T>.Logistic), matrix, labels);

    /// <summary>The loss max(0, 1 - labels[i] s[i])^2, for labels of +1 or -1.</summary>
    public static Coupling<T> SquaredHinge<T>(LinearOperator<T> matrix, ReadOnlySpan<T> labels)
        where T : unmanaged, IFloatingPointIeee754<T> => OfMargins(default(SmoothLoss<T>.SquaredHinge), matrix, labels);

    /// <summary>The loss (s[i] - targets[i])^2 / 2.</summary>
    public static Coupling<T> Squared<T>(LinearOperator<T> matrix, ReadOnlySpan<T> targets)
        where T : unmanaged, IFloatingPointIeee754<T> => OfResiduals(matrix, targets, T.PositiveInfinity);

    /// <summary>With r = s[i] - targets[i], the loss r^2 / 2 where |r| &lt;= width, and width (|r| - width / 2) beyond.</summary>
    public static Coupling<T> Huber<T>(LinearOperator<T> matrix, ReadOnlySpan<T> targets, T width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Positive(width);
        return OfResiduals(matrix, targets, width);
    }

    private static LossCoupling<T, TLoss> OfMargins<T, TLoss>(TLoss loss, LinearOperator<T> matrix, ReadOnlySpan<T> labels)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLoss : struct, ISmoothLoss<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length(labels, matrix.Rows);
        MarginLoss<T>.CheckLabels(labels);
        return new(loss, matrix, new(labels));
    }

    private static LossCoupling<T, SmoothLoss<T>.Huber> OfResiduals<T>(LinearOperator<T> matrix, ReadOnlySpan<T> targets, T width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length(targets, matrix.Rows);
        Guard.Finite(targets);
        return new(new(width), matrix, new(targets));
    }

    private sealed class LossCoupling<T, TLoss>(TLoss loss, LinearOperator<T> matrix, Buffer<T> labels) : Coupling<T>(matrix.Columns, matrix.Rows)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TLoss : struct, ISmoothLoss<T>
    {
        // A gradient is given no scratch. Solvers that share the coupling take turns at this vector, which no call leaves for the next.
        private readonly Buffer<T> _slopes = new(matrix.Rows);
        private readonly Lock _lock = new();

        private ReadOnlySpan<T> Labels => labels;

        public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
        {
            Guard.Length(y, YDimension);
            lock (_lock)
            {
                matrix.Multiply(x, _slopes);
                SmoothLoss<T>.Slopes(loss, _slopes, Labels, y, _slopes);
                matrix.MultiplyTransposed(_slopes, gradient);
            }
        }

        public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
        {
            matrix.Multiply(x, gradient);
            SmoothLoss<T>.Values(loss, gradient, Labels, gradient);
        }

        public override void Gradients(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradientX, Span<T> gradientY)
        {
            Guard.Length(y, YDimension);
            Guard.Length(gradientX, XDimension);
            matrix.Multiply(x, gradientY);
            lock (_lock)
            {
                SmoothLoss<T>.Slopes(loss, gradientY, Labels, y, _slopes);
                matrix.MultiplyTransposed(_slopes, gradientX);
            }

            SmoothLoss<T>.Values(loss, gradientY, Labels, gradientY);
        }

        public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch)
        {
            Guard.AtLeast(scratch, YDimension);
            GradientY(x, y, scratch[..YDimension]);
            return Reduction.Dot(y, scratch[..YDimension]);
        }
    }
}
