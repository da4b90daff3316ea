using System.Numerics;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class LdlNumericTests
{
    /// <summary>Without refinement, which would hide a factor that is only nearly right.</summary>
    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 60)]
    public void PlainSolutionsMatchTheNaiveOnesWithColumnsInAnyOrder(Symmetric sample)
    {
        double[] b = Triplets.Vector(new(5), "b", sample.Size), expected = sample.NaiveSolve(b);
        Check<double>(1e-13);
        Check<float>(1e-5);

        void Check<T>(double tolerance)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            CsrMatrix<T> matrix = sample.ToCsr<T>();
            int[] columns = matrix.ColumnIndices.ToArray();
            T[] values = matrix.Values.ToArray(), extra = new T[sample.Size], x = Triplets.As<T>(b);
            for (int row = 0; row < sample.Size; row++)
            {
                Range range = matrix.RowStarts[row]..matrix.RowStarts[row + 1];
                columns.AsSpan(range).Reverse();
                values.AsSpan(range).Reverse();
                values[range.Start] -= extra[row] = T.CreateChecked(row % 5);
            }

            var factor = new LdlNumeric<T>(LdlPattern.TryAnalyze(sample.Size, matrix.RowStarts, columns, LdlLimits.None), sample.Signs);
            factor.Begin(values, extra);
            Assert.True(factor.Continue(long.MaxValue));
            factor.Solve(x);
            Assert.All(x, (value, i) => Assert.Equal(expected[i], double.CreateChecked(value), tolerance));
        }
    }

    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 30)]
    public void TheFactorReadOutMultipliesBackToTheMatrix(Symmetric sample)
    {
        CsrMatrix<double> matrix = sample.ToCsr<double>(bothTriangles: true);
        LdlNumeric<double> factor = Factored(matrix, sample.Signs, default);
        CsrMatrix<double> upper = factor.ToUpper();
        CsrPattern.Validate(sample.Size, sample.Size, upper.RowStarts, upper.ColumnIndices);
        double[] x = Triplets.Vector(new(2), "b", sample.Size), middle = new double[x.Length], actual = new double[x.Length], expected = new double[x.Length];
        upper.Multiply(x, middle);
        upper.MultiplyTransposed([.. middle.Select((value, k) => value * factor.Pivots[k])], actual);
        matrix.Multiply(x, expected);
        Assert.All(actual, (value, i) => Assert.Equal(expected[i], value, 1e-11));
        Assert.InRange(upper.EntryCount, sample.Size, factor.Pattern.Entries);
    }

    [Fact]
    public void NeitherThreadsNorPausesChangeABit()
    {
        CheckBits<double>(1e-13);
        CheckBits<float>(1e-4);
    }

    [Theory]
    [InlineData(6, 2)]
    [InlineData(150, 40)]
    public void DependentRowsOfASemidefiniteMatrixAreDropped(int size, int rank)
    {
        var random = new Random(size);
        double[][] rows = [.. Enumerable.Range(0, size).Select(_ => Enumerable.Range(0, rank).Select(_ => random.NextDouble() - 0.5).ToArray())];
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets(
            size, size, from i in Enumerable.Range(0, size) from j in Enumerable.Range(0, size) select (i, j, rows[i].Zip(rows[j], (p, q) => p * q).Sum()));
        LdlNumeric<double> factor = Factored(matrix, [], PivotRule.Drop(1e-8));
        Assert.Equal(size - rank, factor.ReplacedCount);
        Assert.Equal(factor.Pattern.Order[rank], factor.FirstReplacedRow);
        Assert.Equal(size - rank, factor.Pivots.Count(0));

        double[] b = new double[size], product = new double[size];
        matrix.Multiply(Triplets.Vector(new(0), "b", size), b);
        double[] x = [.. b];
        factor.Solve(x);
        matrix.Multiply(x, product);
        Assert.Equal(size - rank, x.Count(value => value == 0));
        Assert.All(product, (value, i) => Assert.Equal(b[i], value, 1e-8));
    }

    [Theory]
    [InlineData(-4, false, 2)]
    [InlineData(4, true, -2)]
    [InlineData(1e-4, false, 1e-3)]
    [InlineData(double.NaN, false, 0)]
    public void AReplacedPivotHasTheRightSignAndSize(double entry, bool negative, double replacement)
    {
        var factor = new LdlNumeric<double>(LdlPattern.TryAnalyze(1, [0, 0], [], LdlLimits.None), [negative]);
        Assert.Throws<InvalidOperationException>(() => factor.Continue(1));
        factor.Begin([], [entry], new(1e-10, 1e-3, 0.5));
        Assert.Throws<InvalidOperationException>(() => factor.Solve(new double[1]));
        Assert.True(factor.Continue(1));
        Assert.Equal((1, 0, entry, replacement), (factor.ReplacedCount, factor.FirstReplacedRow, factor.FirstReplacedPivot, factor.Pivots[0]));
    }

    private static LdlNumeric<T> Factored<T>(CsrMatrix<T> matrix, bool[] signs, PivotRule rule)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var factor = new LdlNumeric<T>(LdlPattern.TryAnalyze(matrix.Rows, matrix.RowStarts, matrix.ColumnIndices, LdlLimits.None), signs);
        factor.Begin(matrix.Values, default, rule);
        factor.Continue(long.MaxValue);
        return factor;
    }

    private static void CheckBits<T>(double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Thin columns, many panels, and a block high enough for the solves to be shared too.
        Symmetric cube = Symmetric.Cube(11);
        int[][] leaves = [.. Enumerable.Range(0, 6000).Select(k => new[] { cube.Size + k, 600 + (k % 90), 600 + (k * 7 % 701), 600 + (k % 13) })];
        Symmetric sample = cube with { Size = cube.Size + leaves.Length, Cliques = [.. cube.Cliques, .. leaves, [.. Enumerable.Range(600, 701)]] };
        CsrMatrix<T> matrix = sample.ToCsr<T>(bothTriangles: true);
        LdlNumeric<T> factor = Factored(matrix, sample.Signs, default);
        T[] b = Triplets.As<T>(Triplets.Vector(new(1), "b", sample.Size)), expected = [.. b], product = new T[b.Length];
        factor.Solve(expected);
        matrix.Multiply(expected, product);
        Assert.All(product, (value, i) => Assert.Equal(double.CreateChecked(b[i]), double.CreateChecked(value), tolerance));
        long work = factor.Work;
        Assert.InRange(work, 0.8 * factor.Pattern.FactorWork, 1.25 * factor.Pattern.FactorWork);
        foreach ((int threads, long slice) in new[] { (1, 1), (2, long.MaxValue), (3, long.MaxValue), (3, 70_000) })
        {
            using var team = new WorkerTeam(threads, threads);
            factor.Begin(matrix.Values);
            factor.Continue(work / 2, team);
            factor.Begin(matrix.Values);
            for (long before = 0; !factor.Continue(slice, team); before = factor.Work)
            {
                Assert.InRange(factor.Work - before - slice, 0, work / 5);
            }

            T[] x = [.. b];
            factor.Solve(x, team);
            Assert.Equal(expected, x);
            Assert.Equal(work, factor.Work);
        }
    }
}
