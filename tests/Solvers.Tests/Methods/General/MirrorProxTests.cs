using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.General.Small;

namespace HpcSaddle.Solvers.Tests.General;

public class MirrorProxTests
{
    [Fact]
    public void StepsMultiplicativelyOnASimplex()
    {
        // For costs (0, 1, 2), any entropy step from the uniform point leaves the entries in geometric progression.
        using SaddleSolver<double> solver = Minimize(new(Prox.Simplex<double>(3))
        {
            Smooth = new QuadraticFunction<double>(new DenseMatrix<double>(new double[3, 3]), [0, 1, 2]),
        }).Run(With(new MirrorProxMethod(), 1));
        Assert.InRange(solver.X[1] / solver.X[0], 0.01, 0.9);
        Assert.Equal(solver.X[1] / solver.X[0], solver.X[2] / solver.X[1], 1e-12);
    }

    [Theory]
    [InlineData(Geometry.Entropy)]
    [InlineData(Geometry.Burg)]
    [InlineData(Geometry.FermiDirac)]
    public void SolvesInEachGeometryFromTheBoundary(Geometry geometry)
    {
        var coupling = new ScalarCoupling((x, y) => (x - 1) * (y - 2), (_, y) => y - 2, (x, _) => x - 1);
        ProxFunction<double> box = Prox.WithGeometry(Interval(0, 5), geometry);
        new SaddleProblem<double>(new(box), new(box), coupling).Run(With(new MirrorProxMethod())).AssertAt(1, 2);
    }

    [SeededProperty(MaxTest = 8)]
    public void ClosesTheGapOfARandomGame(Inputs any)
    {
        Axis size = any.Axis("strategies", 1, _ => 12);
        int n = size.Length;
        double[] payoffs = any.Vector("payoffs", Numbers.Between(0, 1), size, size);
        using SaddleSolver<double> solver = new SaddleProblem<double>(
            new(Prox.Simplex<double>(n)), new(Prox.Simplex<double>(n)), new BilinearCoupling<double>(new DenseMatrix<double>(n, n, payoffs)))
            .Run(With(new MirrorProxMethod(), 500_000));
        (double[] x, double[] y, IEnumerable<int> all) = ([.. solver.X], [.. solver.Y], Enumerable.Range(0, n));
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(all.Max(i => all.Sum(j => payoffs[(i * n) + j] * x[j])), all.Min(j => all.Sum(i => payoffs[(i * n) + j] * y[i])), 1e-8);
    }
}
