namespace HpcSaddle.Solvers;

/// <summary>The coupling y'Kx.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <param name="matrix">K, with a row for each entry of y and a column for each entry of x. It is kept, not copied.</param>
public sealed class BilinearCoupling<T>(LinearOperator<T> matrix)
    : Coupling<T>(matrix?.Columns ?? throw new ArgumentNullException(nameof(matrix)), matrix.Rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>K.</summary>
    public LinearOperator<T> Matrix { get; } = matrix;

    /// <inheritdoc/>
    public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Matrix.MultiplyTransposed(y, gradient);

    /// <inheritdoc/>
    public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient) => Matrix.Multiply(x, gradient);

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch)
    {
        Guard.AtLeast(scratch, YDimension);
        Matrix.Multiply(x, scratch[..YDimension]);
        return Reduction.Dot(y, scratch[..YDimension]);
    }
}
