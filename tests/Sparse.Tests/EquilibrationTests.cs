namespace HpcSaddle.Sparse.Tests;

public class EquilibrationTests
{
    [SeededProperty]
    public void WildScalesComeOutWithNormAtMostOneAndNoTinyRow(int seed)
    {
        Sample plain = Sample.Draw(seed, 30, 20);
        Sample wild = plain with { V = [.. plain.V.Select((value, k) => value * Math.Pow(10, (plain.I[k] % 13) - 6 + (plain.J[k] % 7)))] };
        CsrMatrix<double> matrix = wild.ToCsr<double>();
        double[] rows = new double[30], columns = new double[20], scratch = new double[20];
        Allocation.AssertNone(() => Equilibration.Compute(matrix, rows, columns, scratch));

        Sample scaled = wild with { V = [.. wild.V.Select((value, k) => value * rows[wild.I[k]] * columns[wild.J[k]])] };
        Assert.InRange(SpectralNormTests.NaiveNorm(scaled), 0.5, 1 + 1e-9);
        double[,] entries = scaled.ToArray();
        for (int i = 0; i < 30; i++)
        {
            double largest = Enumerable.Range(0, 20).Max(j => Math.Abs(entries[i, j]));
            Assert.True(largest == 0 ? rows[i] == 1 : largest > 0.03, $"row {i} has largest entry {largest}");
        }
    }
}
