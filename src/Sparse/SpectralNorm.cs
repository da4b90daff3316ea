using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>The largest singular value of an operator, from products alone.</summary>
public static class SpectralNorm
{
    /// <summary>
    /// Estimates |A| by at most 100 Lanczos steps from a fixed pseudo-random start. The estimate includes its own error
    /// bound, so it errs upwards, by at most about 0.5%. NaN in a product gives NaN. Allocates four vectors.
    /// </summary>
    public static double Estimate<T>(LinearOperator<T> matrix, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Fits(Math.Max(matrix.Rows, matrix.Columns), nameof(matrix), "rows or columns");
        return new NormEstimator<T>(matrix.Rows, matrix.Columns).Estimate(matrix, team, CancellationToken.None);
    }
}
