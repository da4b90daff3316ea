namespace HpcSaddle.Sparse.Tests;

public class EquilibrationTests
{
    [SeededProperty]
    public void WildScalesComeOutWithNormAtMostOneAndNoTinyRow(Inputs any)
    {
        Triplets plain = Triplets.Draw(any, any.Axis("rows", 1, _ => 30), any.Axis("columns", 1, _ => 20));
        double[] rowPowers = any.Vector("row powers", Numbers.Whole(-6, 6), plain.RowAxis);
        double[] columnPowers = any.Vector("column powers", Numbers.Whole(0, 6), plain.ColumnAxis);
        Triplets wild = plain with { V = [.. plain.V.Select((value, k) => value * Math.Pow(10, rowPowers[plain.I[k]] + columnPowers[plain.J[k]]))] };
        CsrMatrix<double> matrix = wild.ToCsr<double>();
        Inputs.Assume(matrix.Values.ContainsAnyExcept(0));
        Guarded<double> rowScales = new(0, new double[plain.Rows]), columnScales = new(1, new double[plain.Columns]);
        Guarded<double> scratch = new(2, new double[plain.Columns]);
        Allocation.AssertNone(() => Equilibration.Compute(matrix, rowScales, columnScales, scratch));
        double[] rows = rowScales.ToArray(), columns = columnScales.ToArray();

        Triplets scaled = wild with { V = [.. wild.V.Select((value, k) => value * rows[wild.I[k]] * columns[wild.J[k]])] };
        Assert.InRange(SpectralNormTests.NaiveNorm(scaled), 0.5, 1 + 1e-9);
        double[,] entries = scaled.ToArray();
        for (int i = 0; i < plain.Rows; i++)
        {
            double largest = Enumerable.Range(0, plain.Columns).Max(j => Math.Abs(entries[i, j]));
            Assert.True(largest == 0 ? rows[i] == 1 : largest > 0.03, $"row {i} has largest entry {largest}");
        }
    }
}
