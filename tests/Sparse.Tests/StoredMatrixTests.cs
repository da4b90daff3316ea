using System.Numerics;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class StoredMatrixTests
{
    public static TheoryData<string> Layouts => ["csr", "packed", "dense"];

    [SeededProperty]
    public void ProductsMatchTheNaiveOnes(int seed)
    {
        foreach (string layout in Layouts)
        {
            Check<double>(Sample.Draw(seed), layout, seed);
            Check<float>(Sample.Draw(seed), layout, seed);

            // Too many digits for a float, which is how the packed layout stores values when it can.
            Check<double>(Sample.Draw(seed) is var sample ? sample with { V = [.. sample.V.Select(value => value + (1.0 / (1 << 30)))] } : null, layout, seed);
        }
    }

    [Theory]
    [InlineData(9000, 65536)]
    [InlineData(9000, 65537)]
    [InlineData(70000, 30)]
    public void PackedProductsHoldAcrossWindowsAndIndexWidths(int rows, int columns)
    {
        Sample sample = Sample.Draw(1, rows, columns);
        Check<double>(sample with { I = [.. sample.I, 0], J = [.. sample.J, columns - 1], V = [.. sample.V, 1] }, "packed", 1);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheTeamChangesNoBitAndNothingAllocates(string layout)
    {
        StoredMatrix<double> matrix = Build<double>(Sample.Draw(2, layout == "dense" ? 700 : 30000, 500), layout);
        double[] x = [.. Enumerable.Range(1, matrix.Columns).Select(j => 1.0 / j)], y = new double[matrix.Rows], back = new double[x.Length];
        matrix.Multiply(x, y);
        matrix.MultiplyTransposed(y, back);
        foreach (int threads in (int[])[2, 3, 8])
        {
            using var team = new WorkerTeam(threads, processors: 8);
            double[] y2 = new double[y.Length], back2 = new double[x.Length];
            Allocation.AssertNone(() =>
            {
                matrix.Multiply(x, y2, team);
                matrix.MultiplyTransposed(y2, back2, team);
            });
            Assert.Equal(y, y2);
            Assert.Equal(back, back2);
        }
    }

    [Theory]
    [InlineData("csr")]
    [InlineData("packed")]
    public void InfinityReachesOnlyTheRowsThatHoldItsColumn(string layout)
    {
        Sample sample = Sample.Draw(3, 400, 600);
        double[] x = Sample.Vector(600, 0), y = new double[400];
        x[0] = double.PositiveInfinity;
        Build<double>(sample, layout).Multiply(x, y);
        Assert.Equal(sample.Times(1, x, 0, y).Select(double.IsFinite), y.Select(double.IsFinite));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void UpdatesAreWholeOrNotAtAll(string layout)
    {
        Sample sample = Sample.Draw(4, 200, 150);
        StoredMatrix<double> matrix = Build<double>(sample, layout);
        double[] doubled = [.. (matrix is DenseMatrix<double> dense ? dense.Values : sample.ToCsr<double>().Values).ToArray().Select(value => 2 * value)];
        Allocation.AssertNone(() => matrix.UpdateValues(doubled));
        Assert.Equal("values", Assert.Throws<ArgumentException>(() => matrix.UpdateValues([.. new double[doubled.Length - 1], double.NaN])).ParamName);
        Assert.Throws<ArgumentException>(() => matrix.UpdateValues(doubled.AsSpan(1)));

        double[] x = Sample.Vector(150, 0), y = new double[200];
        matrix.Multiply(x, y);
        Assert.Equal(sample.Times(2, x, 0, y), y);
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void WrongLengthsAndOverlapsAreRefused(string layout)
    {
        StoredMatrix<double> matrix = Build<double>(Sample.Draw(5, 4, 3), layout);
        double[] shared = new double[5];
        Assert.Equal("x", Assert.Throws<ArgumentException>(() => matrix.Multiply(new double[4], new double[4])).ParamName);
        Assert.Equal("y", Assert.Throws<ArgumentException>(() => matrix.MultiplyTransposed(1, new double[4], 0, new double[4])).ParamName);
        Assert.Contains("overlaps", Assert.Throws<ArgumentException>(() => matrix.Multiply(shared.AsSpan(0, 3), shared.AsSpan(1))).Message);
    }

    private static StoredMatrix<T> Build<T>(Sample sample, string layout)
        where T : unmanaged, IFloatingPointIeee754<T> => layout switch
        {
            "csr" => sample.ToCsr<T>(),
            "packed" => new PackedMatrix<T>(sample.ToCsr<T>()),
            _ => new DenseMatrix<T>(sample.Rows, sample.Columns, Sample.As<T>([.. sample.ToArray().Cast<double>()])),
        };

    private static void Check<T>(Sample sample, string layout, int seed)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        StoredMatrix<T> matrix = Build<T>(sample, layout);
        double[] x = Sample.Vector(sample.Columns, seed), y = Sample.Vector(sample.Rows, seed + 1);
        foreach (double beta in (double[])[0, 1, -0.5])
        {
            T[] forward = Sample.As<T>([.. y.Select(value => beta == 0 ? double.NaN : value)]);
            T[] backward = Sample.As<T>([.. x.Select(value => beta == 0 ? double.NaN : value)]);
            matrix.Multiply(T.CreateChecked(2), Sample.As<T>(x), T.CreateChecked(beta), forward);
            matrix.MultiplyTransposed(T.CreateChecked(2), Sample.As<T>(y), T.CreateChecked(beta), backward);
            Assert.Equal(Sample.As<T>(sample.Times(2, x, beta, y)), forward);
            Assert.Equal(Sample.As<T>(sample.Transposed().Times(2, y, beta, x)), backward);
        }
    }
}
