using System.Numerics;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse.Tests;

public class StoredMatrixTests
{
    public static TheoryData<string> Layouts => ["csr", "packed", "dense"];

    [SeededProperty]
    public void ProductsMatchTheNaiveOnes(Inputs any)
    {
        Triplets sample = Triplets.Draw(any);
        foreach (string layout in Layouts)
        {
            Check<double>(sample, layout, any);
            Check<float>(sample, layout, any);
            Check<double>(Ones(sample), layout, any);
            Check<float>(Ones(sample), layout, any);

            // Too many digits for a float, which is how the packed layout stores values when it can.
            Check<double>(sample with { V = [.. sample.V.Select(value => value + (1.0 / (1 << 30)))] }, layout, any);
        }
    }

    [Theory]
    [InlineData(9000, 65536)]
    [InlineData(9000, 65537)]
    [InlineData(70000, 30)]
    [InlineData(2500, 5000)]
    public void PackedProductsHoldAcrossWindowsAndIndexWidths(int rows, int columns)
    {
        Triplets sample = Triplets.Draw(new(1), rows, columns);
        Check<double>(sample with { I = [.. sample.I, 0], J = [.. sample.J, columns - 1], V = [.. sample.V, 1] }, "packed", new(1));
        Check<double>(Ones(sample), "packed", new(1));
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(1 + (1.0 / (1 << 30)))]
    public void OneOtherValueAmongOnesCountsWhereverItIs(double other)
    {
        const int Length = 37;
        int[] places = [.. Enumerable.Range(0, Length)];
        double[] ones = [.. places.Select(_ => 1.0)], y = new double[Length];
        var matrix = new PackedMatrix<double>(CsrMatrix.FromTriplets<double>(Length, Length, places, places, ones));
        foreach (int place in places)
        {
            double[] changed = [.. places.Select(k => k == place ? other : 1)];
            foreach (double[] values in (double[][])[changed, ones])
            {
                matrix.UpdateValues(values);
                matrix.Multiply(ones, y);
                Assert.Equal(values, y);
            }
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void TheTeamChangesNoBitAndNothingAllocates(string layout)
    {
        StoredMatrix<double> matrix = Build<double>(Triplets.Draw(new(2), layout == "dense" ? 700 : 30000, 500), layout);
        double[] x = [.. Enumerable.Range(1, matrix.Columns).Select(j => 1.0 / j)], y = new double[matrix.Rows], back = new double[x.Length];
        matrix.Multiply(x, y);
        matrix.MultiplyTransposed(y, back);
        foreach (int threads in (int[])[2, 3, 8])
        {
            using var team = new WorkerTeam(threads, processors: 8);
            Guarded<double> x2 = new(0, x), y2 = new(1, new double[y.Length]), back2 = new(2, new double[x.Length]);
            Allocation.AssertNone(() =>
            {
                matrix.Multiply(x2, y2, team);
                matrix.MultiplyTransposed(y2, back2, team);
            });
            Assert.Equal(y, y2.ToArray());
            Assert.Equal(back, back2.ToArray());
        }
    }

    [Theory]
    [InlineData("csr")]
    [InlineData("packed")]
    public void InfinityReachesOnlyTheRowsThatHoldItsColumn(string layout)
    {
        Triplets sample = Triplets.Draw(new(3), 400, 600);
        double[] x = Triplets.Vector(new(0), "x", 600);
        Guarded<double> y = new(0, new double[400]);
        x[0] = double.PositiveInfinity;
        Build<double>(sample, layout).Multiply(new Guarded<double>(1, x), y);
        Assert.Equal(sample.Times(1, x, 0, new double[400]).Select(double.IsFinite), y.ToArray().Select(double.IsFinite));
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void UpdatesAreWholeOrNotAtAll(string layout)
    {
        Triplets sample = Triplets.Draw(new(4), 200, 150);
        StoredMatrix<double> matrix = Build<double>(sample, layout);
        double[] doubled = [.. (matrix is DenseMatrix<double> dense ? dense.Values : sample.ToCsr<double>().Values).ToArray().Select(value => 2 * value)];
        Guarded<double> values = new(0, doubled);
        Allocation.AssertNone(() => matrix.UpdateValues(values));
        Assert.Equal("values", Assert.Throws<ArgumentException>(() => matrix.UpdateValues([.. new double[doubled.Length - 1], double.NaN])).ParamName);
        Assert.Throws<ArgumentException>(() => matrix.UpdateValues(doubled.AsSpan(1)));

        double[] x = Triplets.Vector(new(0), "x", 150);
        Guarded<double> y = new(1, new double[200]);
        matrix.Multiply(new Guarded<double>(2, x), y);
        Assert.Equal(sample.Times(2, x, 0, new double[200]), y.ToArray());
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void WrongLengthsAndOverlapsAreRefused(string layout)
    {
        StoredMatrix<double> matrix = Build<double>(Triplets.Draw(new(5), 4, 3), layout);
        double[] shared = new double[5];
        Assert.Equal("x", Assert.Throws<ArgumentException>(() => matrix.Multiply(new double[4], new double[4])).ParamName);
        Assert.Equal("y", Assert.Throws<ArgumentException>(() => matrix.MultiplyTransposed(1, new double[4], 0, new double[4])).ParamName);
        Assert.Contains("overlaps", Assert.Throws<ArgumentException>(() => matrix.Multiply(shared.AsSpan(0, 3), shared.AsSpan(1))).Message);
    }

    /// <summary>The same pattern with every entry 1, for which the packed layout reads no values.</summary>
    private static Triplets Ones(Triplets sample)
    {
        (int I, int J)[] places = [.. sample.I.Zip(sample.J).Distinct()];
        return sample with { I = [.. places.Select(p => p.I)], J = [.. places.Select(p => p.J)], V = [.. places.Select(_ => 1.0)] };
    }

    private static StoredMatrix<T> Build<T>(Triplets sample, string layout)
        where T : unmanaged, IFloatingPointIeee754<T> => layout switch
        {
            "csr" => sample.ToCsr<T>(),
            "packed" => new PackedMatrix<T>(sample.ToCsr<T>()),
            _ => new DenseMatrix<T>(sample.Rows, sample.Columns, Triplets.As<T>([.. sample.ToArray().Cast<double>()])),
        };

    private static void Check<T>(Triplets sample, string layout, Inputs any)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        StoredMatrix<T> matrix = Build<T>(sample, layout);
        double[] x = Triplets.Vector(any, "x", sample.ColumnAxis), y = Triplets.Vector(any, "y", sample.RowAxis);
        foreach (double beta in (double[])[0, 1, -0.5])
        {
            Guarded<T> forward = new(0, [.. y.Select(value => beta == 0 ? double.NaN : value)]);
            Guarded<T> backward = new(1, [.. x.Select(value => beta == 0 ? double.NaN : value)]);
            matrix.Multiply(T.CreateChecked(2), new Guarded<T>(2, x), T.CreateChecked(beta), forward);
            matrix.MultiplyTransposed(T.CreateChecked(2), new Guarded<T>(3, y), T.CreateChecked(beta), backward);
            Assert.Equal(Triplets.As<T>(sample.Times(2, x, beta, y)), forward.ToArray());
            Assert.Equal(Triplets.As<T>(sample.Transposed().Times(2, y, beta, x)), backward.ToArray());
        }
    }
}
