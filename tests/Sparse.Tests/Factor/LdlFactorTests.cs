using System.Numerics;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class LdlFactorTests
{
    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 60)]
    public void SolutionsMatchTheNaiveOnes(Symmetric sample, bool bothTriangles)
    {
        double[] b = Triplets.Vector(new(3), "b", sample.Size), expected = sample.NaiveSolve(b);
        Check<double>(1e-13);
        Check<float>(1e-5);

        void Check<T>(double tolerance)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            CsrMatrix<T> matrix = sample.ToCsr<T>(bothTriangles);
            var factor = new LdlFactor<T>(matrix, sample.Signs);
            LdlResult result = factor.Factor(matrix.Values);
            Assert.Equal((LdlStatus.Factored, -1, 0), (result.Status, result.Row, result.ReplacedPivots));
            T[] x = Triplets.As<T>(b);
            Assert.InRange(factor.Solve(x, x), 0, tolerance);
            Assert.All(x, (value, i) => Assert.Equal(expected[i], double.CreateChecked(value), tolerance));
        }
    }

    [Fact]
    public void RefactoringAndSolvingAllocateNothing()
    {
        Symmetric sample = Symmetric.Cube(12);
        CsrMatrix<double> matrix = sample.ToCsr<double>();
        var factor = new LdlFactor<double>(matrix, sample.Signs) { StaticRegularization = 1e-3 };
        double[] b = Triplets.Vector(new(1), "b", sample.Size), x = new double[b.Length];
        using var team = new WorkerTeam(2, 2);
        double residual = 1;
        Allocation.AssertNone(() =>
        {
            factor.Factor(matrix.Values, team);
            residual = factor.Solve(b, x, team);
        });
        Assert.InRange(residual, 0, 1e-13);
    }

    [Fact]
    public void EntriesAboveTheDiagonalAreNotReadAndADiagonalEntryMayBeMissing()
    {
        // [2 1; 1 0] is quasi-definite once it is regularised, and refinement takes that away again.
        CsrMatrix<double> matrix = CsrMatrix.FromDense(new double[,] { { 2, 99 }, { 1, 0 } });
        var factor = new LdlFactor<double>(matrix, [false, true]) { StaticRegularization = 1e-7 };
        Assert.True(factor.Factor(matrix.Values).IsFactored);
        double[] x = new double[2];
        Assert.InRange(factor.Solve([4, 1], x), 0, 1e-14);
        Assert.Equal(1, x[0], 1e-14);
        Assert.Equal(2, x[1], 1e-14);
        Assert.Equal(3, factor.EntryCount);
    }

    [Theory]
    [InlineData(5, 3, 0.0, LdlStatus.Singular)]
    [InlineData(5, 3, -2.0, LdlStatus.NotDefinite)]
    [InlineData(200, 77, 0.0, LdlStatus.Singular)]
    [InlineData(200, 177, -2.0, LdlStatus.NotDefinite)]
    public void AFailedPivotIsNamedAndThenSolvingIsRefused(int size, int row, double pivot, LdlStatus status)
    {
        CsrMatrix<double> matrix = new Symmetric(size, [[.. Enumerable.Range(0, size)]], []).ToCsr<double>();
        double[] values = matrix.Values.ToArray(), x = new double[size];
        for (int i = row; i < size; i++)
        {
            values[matrix.RowStarts[i] + row] = i == row ? pivot : 0;
        }

        Array.Clear(values, matrix.RowStarts[row], row);
        var factor = new LdlFactor<double>(matrix);
        Assert.Contains("not factored", Assert.Throws<InvalidOperationException>(() => factor.Solve(x, x)).Message);
        LdlResult result = factor.Factor(values);
        Assert.Equal((status, row, pivot), (result.Status, result.Row, result.Pivot));
        Assert.Contains($"row {row}", Assert.Throws<InvalidOperationException>(() => factor.Solve(x, x)).Message);

        factor.DynamicRegularization = 1e-8;
        result = factor.Factor(values);
        Assert.Equal((LdlStatus.Factored, row, 1), (result.Status, result.Row, result.ReplacedPivots));

        factor.DynamicRegularization = 0;
        Assert.Equal(-1, factor.Factor(matrix.Values).Row);
        Assert.InRange(factor.Solve(Triplets.Vector(new(0), "b", size), x), 0, 1e-13);
    }

    [Fact]
    public void APivotOfRoundingErrorIsSingularAndRegularisationShowsInTheResidual()
    {
        double[] v = [0.1, 0.7, 0.3];
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets(3, 3, from i in Enumerable.Range(0, 3) from j in Enumerable.Range(0, 3) select (i, j, v[i] * v[j]));
        var factor = new LdlFactor<double>(matrix);
        Assert.Equal(LdlStatus.Singular, factor.Factor(matrix.Values).Status);
        factor.StaticRegularization = 1e-8;
        Assert.True(factor.Factor(matrix.Values).IsFactored);
        Assert.InRange(factor.Solve(v, new double[3]), 0, 1e-14);
        Assert.InRange(factor.Solve([1, 0, 0], new double[3]), 0.5, 1);
    }

    [Fact]
    public void OverflowIsNotCalledFactored()
    {
        CsrMatrix<float> matrix = CsrMatrix.FromDense(new float[,] { { 1e-20f, 0 }, { 1e20f, -1e-20f } });
        Assert.Equal(LdlStatus.Overflow, new LdlFactor<float>(matrix, [false, true]).Factor(matrix.Values).Status);
    }

    [Fact]
    public void AReplacedPivotDoesNotHideALaterOverflow()
    {
        CsrMatrix<float> matrix = CsrMatrix.FromDense(new float[,] { { 0, 0 }, { 1e20f, 0 } });
        LdlResult result = new LdlFactor<float>(matrix, [false, true]) { DynamicRegularization = 1e-8 }.Factor(matrix.Values);
        Assert.Equal(LdlStatus.Overflow, result.Status);
        Assert.True(double.IsInfinity(result.Pivot));
    }

    [Fact]
    public void BadArgumentsAreNamedAndLeaveTheFactorAsItWas()
    {
        CsrMatrix<double> matrix = CsrMatrix.FromDense(new double[,] { { 2, 0 }, { 0, 4 } });
        Assert.Throws<ArgumentException>("matrix", () => new LdlFactor<double>(CsrMatrix.FromDense(new double[2, 3])));
        Assert.Throws<ArgumentException>("matrix", () => new LdlFactor<double>(CsrMatrix.FromDense(new double[,] { { 2, 1 }, { 0, 4 } })));
        Assert.Throws<ArgumentException>("negativeRows", () => new LdlFactor<double>(matrix, [true]));
        var factor = new LdlFactor<double>(matrix);
        double[] x = new double[2];
        factor.Factor(matrix.Values);
        Assert.Contains("values[1] is NaN", Assert.Throws<ArgumentException>(() => factor.Factor([1, double.NaN])).Message);
        Assert.Throws<ArgumentException>("values", () => factor.Factor([1]));
        Assert.Throws<ArgumentException>("rightHandSide", () => factor.Solve([double.NaN, 1], x));
        Assert.Throws<ArgumentException>("solution", () => factor.Solve([1, 1], new double[3]));
        Assert.Throws<ArgumentOutOfRangeException>(() => factor.StaticRegularization = -1);
        Assert.Throws<ArgumentOutOfRangeException>(() => factor.DynamicRegularization = double.NaN);
        Assert.Equal(0, factor.Solve([2, 2], x));
        Assert.Equal([1, 0.5], x);
    }
}
