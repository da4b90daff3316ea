namespace HpcSaddle.Solvers;

/// <summary>The smooth function x'Qx/2 + c'x.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class QuadraticFunction<T> : SmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _linear;

    /// <summary>Keeps the operator and copies the linear term.</summary>
    /// <param name="hessian">Q, symmetric and positive semidefinite.</param>
    /// <param name="linear">c; empty for none.</param>
    public QuadraticFunction(LinearOperator<T> hessian, ReadOnlySpan<T> linear = default)
        : base(hessian?.Columns ?? throw new ArgumentNullException(nameof(hessian)))
    {
        if (hessian.Rows != hessian.Columns)
        {
            Guard.Throw(nameof(hessian), "must be square");
        }

        Hessian = hessian;
        _linear = new(Dimension, name: nameof(hessian));
        if (!linear.IsEmpty)
        {
            UpdateLinear(linear);
        }
    }

    /// <summary>Q.</summary>
    public LinearOperator<T> Hessian { get; }

    /// <summary>c.</summary>
    public ReadOnlySpan<T> Linear => _linear;

    /// <summary>Replaces c without allocating. Call <see cref="SaddleSolver{T}.Refresh"/> afterwards.</summary>
    public void UpdateLinear(ReadOnlySpan<T> linear)
    {
        Guard.Length(linear, Dimension);
        Guard.Finite(linear);
        linear.CopyTo(_linear);
    }

    /// <inheritdoc/>
    public override void Gradient(ReadOnlySpan<T> point, Span<T> gradient)
    {
        Hessian.Multiply(point, gradient);
        Elementwise.Combine(T.One, gradient, T.One, Linear, gradient);
    }

    /// <inheritdoc/>
    public override double Value(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Hessian.Multiply(point, scratch);
        return (0.5 * Reduction.Dot(point, scratch)) + Reduction.Dot(point, Linear);
    }
}
