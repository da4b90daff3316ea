namespace HpcSaddle.Sparse.Tests;

public class SpectralNormTests
{
    /// <summary>The power method run far beyond need, on the naive product.</summary>
    internal static double NaiveNorm(Triplets sample)
    {
        Triplets transposed = sample.Transposed();
        double[] x = [.. Enumerable.Range(1, sample.Columns).Select(j => Math.Sin(j * j))];
        double length = 0;
        for (int step = 0; step < 400; step++)
        {
            x = transposed.Times(1, sample.Times(1, x, 0, new double[sample.Rows]), 0, x);
            length = Math.Sqrt(x.Sum(value => value * value));
            x = [.. x.Select(value => length == 0 ? 0 : value / length)];
        }

        return Math.Sqrt(length);
    }

    [SeededProperty]
    public void TheEstimateErrsUpwardsAndLittle(Inputs any)
    {
        Triplets sample = Triplets.Draw(any);
        double norm = NaiveNorm(sample);
        Assert.InRange(SpectralNorm.Estimate(sample.ToCsr<double>()), norm * (1 - 1e-9), norm * 1.01);
        Assert.InRange(SpectralNorm.Estimate(sample.ToCsr<float>()), norm * (1 - 1e-5), norm * 1.01);
    }

    [Theory]
    [InlineData(1.01, 1)]
    [InlineData(1.05, 1e200)]
    [InlineData(1.2, 1e-200)]
    public void ALoneValueJustAboveACrowdIsNotMissed(double top, double scale)
    {
        const int Size = 200_000;
        int[] diagonal = [.. Enumerable.Range(0, Size)];
        var matrix = CsrMatrix.FromTriplets<double>(Size, Size, diagonal, diagonal, [.. diagonal.Select(i => scale * (i == 777 ? top : Math.Sqrt((double)i / Size)))]);

        // Solvers take 0.99 of the step that the estimate allows, so this much below is still safe.
        Assert.InRange(SpectralNorm.Estimate(matrix) / scale, 0.99 * top, 1.01 * top);
    }

    [Fact]
    public void AnOperatorThatKillsConstantsIsMeasuredAllTheSame() =>
        Assert.InRange(SpectralNorm.Estimate(new DenseMatrix<double>(2, 2, [1, -1, -1, 1])), 2, 2.01);
}
