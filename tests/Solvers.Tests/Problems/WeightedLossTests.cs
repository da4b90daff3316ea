using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Problems;

public sealed class WeightedLossTests
{
    [SeededProperty(MaxTest = 30)]
    public void EveryLossMatchesItsFormulaInDouble(Inputs any) => Compare<double>(any, 1e-12);

    [SeededProperty(MaxTest = 30)]
    public void EveryLossMatchesItsFormulaInFloat(Inputs any) => Compare<float>(any, 1e-3);

    [Fact]
    public void ThreadsThatShareACouplingGetTheirOwnGradients()
    {
        Coupling<double> coupling = WeightedLoss.Squared(LinearOperator.Diagonal<double>([.. Enumerable.Repeat(1.0, 4000)]), new double[4000]);
        Parallel.For(1, 5, k =>
        {
            double[] x = [.. Enumerable.Repeat<double>(k, 4000)], forX = new double[4000], forY = new double[4000];
            for (int round = 0; round < 500; round++)
            {
                coupling.Gradients(x, x, forX, forY);
                Assert.False(forX.AsSpan().ContainsAnyExcept(k * k));
            }
        });
    }

    [Fact]
    public void BadDataIsRefusedByName()
    {
        CsrMatrix<double> matrix = LinearOperator.Diagonal<double>([1, 2]);
        Assert.Throws<ArgumentException>("labels", () => WeightedLoss.Logistic(matrix, [1, 0]));
        Assert.Throws<ArgumentException>("labels", () => WeightedLoss.SquaredHinge(matrix, [1]));
        Assert.Throws<ArgumentException>("targets", () => WeightedLoss.Squared(matrix, [1, double.NaN]));
        Assert.Throws<ArgumentOutOfRangeException>("width", () => WeightedLoss.Huber(matrix, [1, 2], 0));
    }

    private static void Compare<T>(Inputs any, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static T[] Narrow(double[] values) => [.. values.Select(T.CreateTruncating)];
        Axis samples = any.Axis("samples", 0, 40);
        int m = samples.Length;
        double[] a = any.Vector("matrix", Numbers.Between(-2, 2), samples, 3), x = any.Vector("x", Numbers.Between(-2, 2), 3);
        double[] y = any.Vector("y", Numbers.Between(0, 1), samples), b = any.Vector("labels", Numbers.OneOf(-1, 1), samples);
        double[] scores = [.. a.Chunk(3).Select(row => row.Zip(x, (p, q) => p * q).Sum())];
        var matrix = new DenseMatrix<T>(m, 3, Narrow(a));
        (Coupling<T>, Func<double, double, (double Value, double Slope)>)[] cases =
        [
            (WeightedLoss.Logistic(matrix, Narrow(b)), (s, l) => (Math.Log(1 + Math.Exp(-l * s)), -l / (1 + Math.Exp(l * s)))),
            (WeightedLoss.SquaredHinge(matrix, Narrow(b)), (s, l) => l * s < 1 ? ((s - l) * (s - l), 2 * (s - l)) : (0, 0)),
            (WeightedLoss.Squared(matrix, Narrow(b)), (s, l) => ((s - l) * (s - l) / 2, s - l)),
            (WeightedLoss.Huber(matrix, Narrow(b), T.One),
                (s, l) => Math.Abs(s - l) < 1 ? ((s - l) * (s - l) / 2, s - l) : (Math.Abs(s - l) - 0.5, Math.Sign(s - l))),
        ];
        foreach ((Coupling<T> coupling, var loss) in cases)
        {
            T[] at = Narrow(x), weights = Narrow(y), joint = new T[3 + m], apart = new T[3 + m];
            Allocation.AssertNone(() =>
            {
                coupling.Gradients(at, weights, joint.AsSpan(..3), joint.AsSpan(3..));
                coupling.GradientX(at, weights, apart.AsSpan(..3));
                coupling.GradientY(at, weights, apart.AsSpan(3..));
            });
            (double Value, double Slope)[] terms = [.. scores.Zip(b, loss)];
            IEnumerable<double> forX = Enumerable.Range(0, 3).Select(j => terms.Select((t, i) => y[i] * t.Slope * a[(3 * i) + j]).Sum());
            Assert.Equal(joint, apart);
            Assert.Equal(forX.Concat(terms.Select(t => t.Value)), joint.Select(double.CreateTruncating), (p, q) => Math.Abs(p - q) <= tolerance);
            Assert.Equal(terms.Zip(y, (t, w) => t.Value * w).Sum(), coupling.Value(at, weights, apart), tolerance);
        }
    }
}
