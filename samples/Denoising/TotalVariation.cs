using HpcSaddle.Solvers;

namespace HpcSaddle.Denoising;

internal static class TotalVariation
{
    /// <summary>
    /// Rudin, Osher and Fatemi's model: minimise |x - noisy|^2 / 2 + weight times the sum over pixels of |gradient of x|.
    /// A length is the largest product with a vector in the unit disc, so the maximizer picks one such vector a pixel.
    /// </summary>
    public static SaddleProblem<float> Problem(float[] noisy, int side, float weight) => new(
        minimizer: new(Prox.Shift(Prox.SquaredL2(noisy.Length, 1f), noisy)),
        maximizer: new(Prox.L2Balls(2 * noisy.Length, blockLength: 2, radius: weight)),
        coupling: new BilinearCoupling<float>(new ImageGradient(side)));
}
