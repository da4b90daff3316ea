using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class QuadraticConstraintTests
{
    [SeededProperty]
    public void TheRewrittenSetHoldsTheSamePoints(Inputs any)
    {
        Axis variables = any.Axis("variables", 1, 8), roots = any.Axis("rank", 0, variables.Length + 1);
        (int n, int rank) = (variables.Length, roots.Length);
        Numbers entries = Numbers.Between(-1, 1);
        double[] root = any.Vector("root", entries, roots, variables), skew = any.Vector("skew", entries, variables);
        double[] linear = any.Choice("has a linear part", false, true, true) ? any.Vector("linear", entries, variables) : new double[n];
        double[] q = [.. from i in Enumerable.Range(0, n)
                         from j in Enumerable.Range(0, n)
                         select Enumerable.Range(0, rank).Sum(k => root[(k * n) + i] * root[(k * n) + j]) + (rank > n ? skew[i] - skew[j] : 0)];
        double constant = any.Number("constant", Numbers.Between(-1, 0));
        Constraint<double> constraint = Constraint.Quadratic(new DenseMatrix<double>(n, n, q), linear, constant);

        foreach (double[] v in any.Rows("points", entries, any.Axis("trials", 1, _ => 20), variables))
        {
            double[] image = new double[constraint.Matrix.Rows];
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
