using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Affine sets and quadratic constraints on matrices that are large enough for the sparse factor.</summary>
public class SparseSetTests
{
    private const int Large = 20_000;

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0)]
    [InlineData(3, 1e-3)]
    [InlineData(4, 1e-7)]
    public void AnAffineSetIsTheSameSparseAndDense(int seed, double tilt)
    {
        // The last ten rows are sums of two others, or nearly so, and the rows have very different units.
        const int rows = 110, n = 400;
        var random = new Random(seed);
        double[,] a = new double[rows, n];
        for (int k = 0; k < 400; k++)
        {
            a[k / 4, random.Next(n)] = random.NextDouble() + 0.5;
        }

        for (int i = 0; i < rows * n; i++)
        {
            (int row, int column) = (rows - 1 - (i / n), i % n);
            a[row, column] = row >= 100
                ? a[row - 100, column] + a[row - 50, column] + (row == column ? tilt : 0)
                : a[row, column] * Math.Pow(10, (row % 9) - 4);
        }

        double[] point = Draw(random, n), levels = Times(CsrMatrix.FromDense(a), Draw(random, n));
        AffineSet<double> sparse = Prox.Affine(CsrMatrix.FromDense(a), levels), dense = Prox.Affine(new DenseMatrix<double>(a), levels);
        double[] nearest = Project(sparse, point), normal = [.. point.Zip(nearest, (p, q) => p - q)], scratch = new double[2 * n];
        Assert.Equal((tilt == 0 ? 100 : 110, dense.Rank), (sparse.Rank, sparse.Rank));
        Assert.Equal(Project(dense, point), nearest, (p, q) => Math.Abs(p - q) < 1e-10);
        Assert.Equal((0, double.PositiveInfinity), (sparse.Value(nearest, scratch), sparse.Value(point, scratch)));
        Assert.Equal(Dot(normal, nearest), sparse.ConjugateValue(normal, scratch), 1e-9);
        Assert.Equal(double.PositiveInfinity, sparse.ConjugateValue(point, scratch));
    }

    [Fact]
    public void ALongRingOfEquationsIsProjectedOnInLittleMemory()
    {
        AffineSet<double> set = null;
        CsrMatrix<double> ring = Ring();
        Assert.InRange(Allocation.Of(() => set = Prox.Affine(ring, new double[Large])), 0, 1000 * Large);
        Assert.Equal(Large - 1, set.Rank);
        double[] point = [.. Enumerable.Range(0, Large).Select(i => (double)i / Large)], levels = Times(ring, point);
        double[] result = new double[Large], scratch = new double[set.ScratchLength];
        Parallel.For(0, 4, _ => Assert.All(Project(set, point), x => Assert.Equal(0.5 - (0.5 / Large), x, 1e-11)));

        Allocation.AssertNone(() =>
        {
            set.UpdateRightHandSide(levels);
            set.ApplyProx(point, 1, result, scratch);
        });
        Assert.Equal(point, result, (p, q) => Math.Abs(p - q) < 1e-11);

        levels[7] += 1e-3;
        Assert.Contains("contradict", Assert.Throws<ArgumentException>("rightHandSide", () => set.UpdateRightHandSide(levels)).Message);
        Assert.Equal(result, Project(set, point));

        AffineSet<float> narrow = Prox.Affine(ring.Copy<float>(), new float[Large]);
        float[] rounded = [.. point.Select(x => (float)x)];
        narrow.ApplyProx(rounded, 1, rounded, new float[narrow.ScratchLength]);
        Assert.All(rounded, x => Assert.Equal(0.5 - (0.5 / Large), x, 2e-7));
    }

    [Theory]
    [InlineData("ring", false)]
    [InlineData("ring", true)]
    [InlineData("wide", false)]
    [InlineData("wide", true)]
    [InlineData("uneven", true)]
    [InlineData("nearly singular", true)]
    public void AQuadraticConstraintHoldsTheSamePoints(string shape, bool leavesRange)
    {
        // Q = B'B is singular, and is given with a skew part.
        var random = new Random(1);
        CsrMatrix<double> b = shape == "ring" ? Ring() : shape == "nearly singular" ? Ring(skew: 1e-2) : CsrMatrix.FromTriplets(300, 500, Enumerable.Range(0, 1200).Select(k =>
            (k / 4, random.Next(500), (random.NextDouble() + 0.5) * (shape == "uneven" && k / 4 % 2 == 0 ? 1e-5 : 1))));
        int n = b.Columns;
        CsrMatrix<double> q = CsrMatrix.FromTriplets(n, n, [.. Square(b), (0, 9, 1.0), (9, 0, -1.0)]);
        double[] linear = leavesRange ? Draw(random, n) : Times(b.Transpose(), Draw(random, b.Rows)), v = Draw(random, n);
        double value = Dot(Times(b, v), Times(b, v)) + Dot(linear, v);
        foreach (double margin in (double[])[-1e-5, 1e-5])
        {
            Constraint<double> constraint = null;
            Assert.InRange(Allocation.Of(() => constraint = Constraint.Quadratic(q, linear, -value * (1 + margin))), 0, 200L * Large * 20);
            double[] image = [.. Times(constraint.Matrix, v).Zip(constraint.RightHandSide.ToArray(), (product, side) => product - side)];
            Assert.Equal(margin > 0, constraint.Set.Value(image, new double[constraint.Set.ScratchLength]) == 0);
            Assert.True(shape != "ring" || constraint.Matrix.Rows == Large - 1 + (leavesRange ? 2 : 0));
        }
    }

    [Theory]
    [InlineData(5, 5, -1e-3)]
    [InlineData(Large, Large, -1e-9)]
    [InlineData(Large, 3, 1e-3)]
    public void AnIndefiniteSparseMatrixIsRefused(int row, int column, double entry)
    {
        CsrMatrix<double> q = CsrMatrix.FromTriplets(Large + 1, Large + 1, [.. Square(Ring()), (row, column, entry)]);
        Assert.Contains("semidefinite", Assert.Throws<ArgumentException>("matrix", () => Constraint.Quadratic(q, new double[Large + 1], -1)).Message);
    }

    private static CsrMatrix<double> Ring(double skew = 0) => CsrMatrix.FromTriplets(
        Large, Large, Enumerable.Range(0, Large).SelectMany(i => new[] { (i, i, i == 0 ? 1 + skew : 1), (i, (i + 1) % Large, -1.0) }));

    private static IEnumerable<(int, int, double)> Square(CsrMatrix<double> b) =>
        from row in Enumerable.Range(0, b.Rows)
        let places = Enumerable.Range(b.RowStarts[row], b.RowStarts[row + 1] - b.RowStarts[row])
        from i in places
        from j in places
        select (b.ColumnIndices[i], b.ColumnIndices[j], b.Values[i] * b.Values[j]);

    private static double[] Draw(Random random, int n) => [.. Enumerable.Range(0, n).Select(_ => random.NextDouble() - 0.5)];

    private static double Dot(double[] left, double[] right) => left.Zip(right, (p, q) => p * q).Sum();

    private static double[] Times(LinearOperator<double> matrix, double[] x)
    {
        double[] y = new double[matrix.Rows];
        matrix.Multiply(x, y);
        return y;
    }

    private static double[] Project(AffineSet<double> set, double[] point)
    {
        double[] result = new double[point.Length];
        set.ApplyProx(point, 1, result, new double[set.ScratchLength]);
        return result;
    }
}
