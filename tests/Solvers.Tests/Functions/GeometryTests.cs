namespace HpcSaddle.Solvers.Tests.Functions;

public sealed class GeometryTests
{
    [SeededProperty(MaxTest = 40)]
    public void TheMirrorStepMeetsTheThreePointInequality(Inputs any)
    {
        var draws = new FunctionCatalogue<double>(any);
        int n = draws.Dimension;
        ProxFunction<double> entropy = Prox.WithGeometry(Prox.Simplices(n, 3, 2.0), Geometry.Entropy);
        ProxFunction<double>[] functions =
        [
            entropy,
            Prox.Entropy(Prox.Simplex<double>(n), 0.02),
            Prox.KullbackLeibler(Prox.Simplices(n, 3, 2.0), draws.Draw("reference", 0.1, 2), 1.5),
            Prox.WithGeometry(Prox.NonNegative<double>(n), Geometry.Entropy),
            Prox.WithGeometry(Prox.Box(n, 0.1, 2), Geometry.Entropy),
            Prox.WithGeometry(Prox.Box(n, 0, 3.0), Geometry.Burg),
            Prox.WithGeometry(Prox.Box<double>(draws.Draw("lower", -1, -0.1), draws.Draw("upper", 0.1, 1)), Geometry.FermiDirac),
            Prox.WithDiagonalGeometry<double>(Prox.ElasticNet(n, 0.3, 0.2), draws.Draw("diagonal", 0.1, 3)),
            Prox.Scale(Prox.AddLinear<double>(entropy, draws.Draw("linear", -1, 1)), 1.5),
            Prox.SeparableSum(Prox.WithGeometry(Prox.Simplex<double>(2), Geometry.Entropy), Prox.L1(n - 2, 0.2)),
        ];
        Assert.All(functions, function =>
        {
            const double Step = 0.7;
            double[] scratch = new double[function.ScratchLength], gradient = draws.Draw("gradient", -2, 2), x = new double[n];
            double[] Feasible(double[] point)
            {
                function.ApplyProx(point, 1e-9, point, scratch);
                return point;
            }

            double[] center = Feasible(draws.Draw("center", -1, 1));
            function.MoveInside(center);
            function.MirrorStep(center, gradient, Step, x, scratch, null);
            double Objective(double[] z) =>
                (Step * (function.Value(z, scratch) + FunctionCatalogue<double>.Dot(gradient, z))) + function.Divergence(z, center, null);

            Assert.False(function.IsEuclidean);
            Assert.InRange(function.Divergence(Feasible(draws.Draw("other", 0, 1)), center, null), 0, 1e3 * n * n);
            for (double distance = 1; distance > 1e-3; distance /= 4)
            {
                double[] rival = Feasible(FunctionCatalogue<double>.Plus(x, distance, draws.Draw($"move by {distance}", -1, 1)));
                double[] move = FunctionCatalogue<double>.Plus(rival, -1, x);
                double apart = function.Divergence(rival, x, null);
                Assert.True(Objective(x) + apart <= Objective(rival) + 1e-10);
                Assert.True(apart >= (function.GeometryModulus * FunctionCatalogue<double>.Dot(move, move) / 2) - 1e-12);
            }
        });
    }

    [Fact]
    public void AGeometryThatDoesNotFitIsRefused()
    {
        Assert.Throws<ArgumentException>("geometry", () => Prox.WithGeometry(Prox.Free<double>(2), Geometry.Entropy));
        Assert.Throws<ArgumentException>("geometry", () => Prox.WithGeometry(Prox.NonNegative<double>(2), Geometry.FermiDirac));
        Assert.Throws<ArgumentException>("function", () => Prox.WithDiagonalGeometry(Prox.Simplex<double>(2), [1, 2]));
        Assert.Throws<ArgumentException>("function", () => Prox.Shift(Prox.WithGeometry(Prox.Simplex<double>(2), Geometry.Entropy), [1, 2]));
    }
}
