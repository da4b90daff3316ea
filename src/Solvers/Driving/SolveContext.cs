namespace HpcSaddle.Solvers;

/// <summary>
/// What the parts of one solver share. Methods take their products and gradients through it, which counts them and is
/// the one place that a distributed back end would replace.
/// </summary>
internal sealed class SolveContext(SolverOptions options)
{
    public SolverOptions Options { get; } = options;

    /// <summary>Null on one thread. It is started last, so read it at each use and not in a constructor.</summary>
    public WorkerTeam? Team { get; set; }

    /// <summary>The token of the call in progress, set-up included.</summary>
    public CancellationToken Cancellation { get; set; }

    public long GradientCalls { get; set; }

    public long OperatorProducts { get; set; }

    public void Multiply<T>(LinearOperator<T> matrix, ReadOnlySpan<T> x, Span<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OperatorProducts++;
        matrix.Multiply(x, y, Team);
    }

    public void MultiplyTransposed<T>(LinearOperator<T> matrix, ReadOnlySpan<T> x, Span<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OperatorProducts++;
        matrix.MultiplyTransposed(x, y, Team);
    }

    public void Gradient<T>(SmoothFunction<T> function, ReadOnlySpan<T> point, Span<T> gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        GradientCalls++;
        function.Gradient(point, gradient);
    }

    /// <summary>The operator's norm; NaN when cancelled.</summary>
    public double Norm<T>(NormEstimator<T> estimator, LinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double norm = estimator.Estimate(matrix, Team, Cancellation);
        OperatorProducts += double.IsNaN(norm) ? 0 : estimator.Products;
        return norm;
    }
}
