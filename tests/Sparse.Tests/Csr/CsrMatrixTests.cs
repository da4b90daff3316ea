namespace HpcSaddle.Sparse.Tests;

public class CsrMatrixTests
{
    [SeededProperty]
    public void EveryConstructionGivesTheSameEntries(Inputs any)
    {
        Triplets sample = Triplets.Draw(any, any.Axis("rows", 1, 16), any.Axis("columns", 1, 32));
        double[,] expected = sample.ToArray();
        CsrMatrix<double> triplets = sample.ToCsr<double>(), dense = CsrMatrix.FromDense(expected), transposed = triplets.Transpose();
        var arrays = new CsrMatrix<double>(sample.Rows, sample.Columns, triplets.RowStarts, triplets.ColumnIndices, triplets.Values);
        Assert.Equal(sample.I.Zip(sample.J).Distinct().Count(), triplets.EntryCount);
        for (int i = 0; i < sample.Rows; i++)
        {
            for (int j = 0; j < sample.Columns; j++)
            {
                Assert.All([triplets[i, j], dense[i, j], arrays[i, j], transposed[j, i]], value => Assert.Equal(expected[i, j], value));
            }
        }
    }

    [Fact]
    public void AListOfTripletsIsSortedAndSummedAndKeepsZeros()
    {
        List<(int, int, float)> entries = [(1, 2, 4), (0, 1, 0), (1, 0, 3), (1, 2, 1)];
        CsrMatrix<float> matrix = CsrMatrix.FromTriplets(2, 3, entries);
        Assert.Equal([0, 1, 3], matrix.RowStarts.ToArray());
        Assert.Equal([1, 0, 2], matrix.ColumnIndices.ToArray());
        Assert.Equal([0f, 3, 5], matrix.Values.ToArray());
    }

    [Theory]
    [InlineData(2, 0, 1)]
    [InlineData(-1, 0, 1)]
    [InlineData(0, 3, 1)]
    [InlineData(1, 2, double.NaN)]
    public void ABadTripletIsNamedByItsPlace(int row, int column, double value)
    {
        ArgumentException error = Assert.Throws<ArgumentException>("entries", () => CsrMatrix.FromTriplets(2, 3, [(row, column, value)]));
        Assert.Contains($"row {row}, column {column}", error.Message, StringComparison.Ordinal);
    }

    [SeededProperty]
    public void RowBlocksMatchTheNaiveProduct(Inputs any)
    {
        Triplets sample = Triplets.Draw(any);
        CsrMatrix<double> matrix = sample.ToCsr<double>();
        int first = any.Whole("first row", 0, sample.Rows), end = any.Whole("end row", first, sample.Rows);
        double[] x = Triplets.Vector(any, "x", sample.ColumnAxis), y = Triplets.Vector(any, "y", sample.RowAxis);
        Guarded<double> input = new(0, x), block = new(1, y[first..end]), back = new(2, x);
        matrix.MultiplyRows(first, 2, input, 3, block);
        matrix.MultiplyRowsTransposed(first, 2, new Guarded<double>(3, y[first..end]), 1, back);
        Assert.Equal(sample.Times(2, x, 3, y)[first..end], block.ToArray());
        Assert.Equal(sample.Transposed().Times(2, [.. y.Select((value, i) => i >= first && i < end ? value : 0)], 1, x), back.ToArray());
        Allocation.AssertNone(() =>
        {
            matrix.MultiplyRows(first, 2, input, 0, block);
            matrix.MultiplyRowsTransposed(first, 2, block, 0, back);
        });
        Assert.Throws<ArgumentOutOfRangeException>(() => matrix.MultiplyRows(first, 1, x, 0, new double[sample.Rows - first + 1]));
    }

    [Theory]
    [InlineData(new[] { 0, 2 }, new[] { 0, 1 }, "rowStarts")]
    [InlineData(new[] { 1, 1, 2 }, new[] { 0, 1 }, "rowStarts")]
    [InlineData(new[] { 0, 9, 2 }, new[] { 0, 1 }, "rowStarts")]
    [InlineData(new[] { 0, -1, 2 }, new[] { 0, 1 }, "rowStarts")]
    [InlineData(new[] { 0, 1, 2 }, new[] { 0, 2 }, "columnIndices")]
    [InlineData(new[] { 0, 1, 2 }, new[] { -1, 0 }, "columnIndices")]
    [InlineData(new[] { 0, 2, 2 }, new[] { 1, 1 }, "columnIndices")]
    [InlineData(new[] { 0, 1, 1 }, new[] { 0 }, "values")]
    public void BadArraysAreRefusedByName(int[] starts, int[] indices, string name) =>
        Assert.Equal(name, Assert.Throws<ArgumentException>(() => new CsrMatrix<double>(2, 2, starts, indices, [1, 2])).ParamName);

    [Fact]
    public void BadTripletsAndValuesAreRefusedByName()
    {
        Assert.Contains("rowIndices[0] is 2", Assert.Throws<ArgumentException>(() => CsrMatrix.FromTriplets<double>(2, 2, [2], [0], [1])).Message);
        Assert.Contains("values[0] is NaN", Assert.Throws<ArgumentException>(() => CsrMatrix.FromTriplets<double>(2, 2, [0], [0], [double.NaN])).Message);
        Assert.Contains("overflow", Assert.Throws<ArgumentException>(() => CsrMatrix.FromTriplets<double>(1, 1, [0, 0], [0, 0], [1e308, 1e308])).Message);
        Assert.Contains("row 0, column 1", Assert.Throws<ArgumentException>(() => CsrMatrix.FromDense(new[,] { { 1, double.NaN } })).Message);
        Assert.Throws<NotSupportedException>(() => new CsrMatrix<Half>(0, 0, [0], [], []));
    }

    [Fact]
    public void TheMatrixOwnsItsArrays()
    {
        int[] indices = [1];
        var matrix = new CsrMatrix<double>(1, 2, [0, 1], indices, [5]);
        indices[0] = 1_000_000;
        Assert.Equal(5, matrix[0, 1]);
    }
}
