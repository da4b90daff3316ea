using HpcSaddle.Kernels;
using HpcSaddle.Sparse;

namespace HpcSaddle.Denoising;

/// <summary>
/// Maps a square image to each pixel's differences to the right and downwards, which are 0 at the far edges. No matrix is
/// stored: an operator needs only its two products.
/// </summary>
internal sealed class ImageGradient(int side) : LinearOperator<float>(2 * side * side, side * side)
{
    protected override void MultiplyCore(ReadOnlySpan<float> x, Span<float> y, WorkerTeam? team)
    {
        for (int row = 0, pixel = 0; row < side; row++)
        {
            for (int column = 0; column < side; column++, pixel++)
            {
                y[2 * pixel] = column + 1 < side ? x[pixel + 1] - x[pixel] : 0;
                y[(2 * pixel) + 1] = row + 1 < side ? x[pixel + side] - x[pixel] : 0;
            }
        }
    }

    /// <summary>Minus the divergence: each difference goes back to the two pixels that made it.</summary>
    protected override void MultiplyTransposedCore(ReadOnlySpan<float> x, Span<float> y, WorkerTeam? team)
    {
        for (int row = 0, pixel = 0; row < side; row++)
        {
            for (int column = 0; column < side; column++, pixel++)
            {
                float across = (column > 0 ? x[2 * (pixel - 1)] : 0) - (column + 1 < side ? x[2 * pixel] : 0);
                float down = (row > 0 ? x[(2 * (pixel - side)) + 1] : 0) - (row + 1 < side ? x[(2 * pixel) + 1] : 0);
                y[pixel] = across + down;
            }
        }
    }
}
