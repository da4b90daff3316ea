using HpcSaddle.Denoising;
using HpcSaddle.Kernels;

namespace HpcSaddle.Samples.Tests;

public class DenoisingTests
{
    [Fact]
    public void TheOperatorsTwoProductsAreTransposes()
    {
        var gradient = new ImageGradient(7);
        float[] x = Image.WithNoise(new float[49], 1), y = Image.WithNoise(new float[98], 1), forward = new float[98], back = new float[49];
        gradient.Multiply(x, forward);
        gradient.MultiplyTransposed(y, back);
        Assert.Equal(Reduction.Dot<float>(y, forward), Reduction.Dot<float>(x, back), 1e-4);
    }

    [Fact]
    public void AnEdgeLosesTheContrastThatTheoryPredicts()
    {
        // Each half keeps its shape and moves by weight * (length of the edge) / (its area).
        const int Side = 16;
        float[] edge = [.. Enumerable.Range(0, Side * Side).Select(pixel => pixel % Side < Side / 2 ? 0f : 1f)];
        using SaddleSolver<float> solver = TotalVariation.Problem(edge, Side, weight: 0.8f).CreateSolver(new() { Tolerance = 1e-4, MaxIterations = 50_000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All(edge.Zip(solver.X.ToArray()), pair => Assert.Equal(0.1 + (0.8 * pair.First), pair.Second, 1e-3));
    }
}
