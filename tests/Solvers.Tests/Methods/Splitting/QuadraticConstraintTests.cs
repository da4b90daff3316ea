using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class QuadraticConstraintTests
{
    [SeededProperty]
    public void TheRewrittenSetHoldsTheSamePoints(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(1, 9), rank = random.Next(n + 2);
        double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];
        double[] root = Draw(rank * n), skew = Draw(n), linear = random.Next(3) == 0 ? new double[n] : Draw(n);
        double[] q = [.. from i in Enumerable.Range(0, n)
                         from j in Enumerable.Range(0, n)
                         select Enumerable.Range(0, rank).Sum(k => root[(k * n) + i] * root[(k * n) + j]) + (rank > n ? skew[i] - skew[j] : 0)];
        double constant = -random.NextDouble();
        Constraint<double> constraint = Constraint.Quadratic(new DenseMatrix<double>(n, n, q), linear, constant);

        for (int trial = 0; trial < 20; trial++)
        {
            double[] v = Draw(n), image = new double[constraint.Matrix.Rows];
            double value = constant + v.Select((entry, i) => entry * (linear[i] + v.Select((other, j) => q[(i * n) + j] * other).Sum())).Sum();
            constraint.Matrix.Multiply(v, image);
            image = [.. image.Zip(constraint.RightHandSide.ToArray(), (product, side) => product - side)];
            bool inside = constraint.Set.Value(image, new double[constraint.Set.ScratchLength]) == 0;
            Assert.True(Math.Abs(value) < 1e-2 || inside == value < 0, $"{value}");
        }
    }

    [Fact]
    public void BadConstraintsAreNamed()
    {
        static Constraint<double> Make(double[] q, double[] c, double d) => Constraint.Quadratic(new DenseMatrix<double>(2, q.Length / 2, q), c, d);
        Assert.Throws<ArgumentException>("matrix", () => Make([1, 2, 2, 1], [0, 0], -1));
        Assert.Throws<ArgumentException>("matrix", () => Make([0, 1, 1, 0], [0, 0], -1));
        Assert.Throws<ArgumentException>("matrix", () => Make([1, 0, 0, -1e-9], [0, 0], -1));
        Assert.Throws<ArgumentException>("matrix", () => Make([1, 1], [0], -1));
        Assert.Throws<ArgumentException>("linear", () => Make([1, 0, 0, 1], [0], -1));
        Assert.Throws<ArgumentException>("constant", () => Make([1, 0, 0, 1], [2, 0], 1.5));
    }
}
