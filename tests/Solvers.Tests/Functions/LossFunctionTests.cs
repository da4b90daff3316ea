using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>What the catalogue's properties leave out: hard data, refusals, and whole solves.</summary>
public sealed class LossFunctionTests
{
    [SeededProperty(MaxTest = 60)]
    public void TheLeastSquaresProxZeroesItsGradientForAnyShapeAndRank(Inputs any)
    {
        Axis rows = any.Axis("rows", 0, 12), columns = any.Axis("columns", 0, 12);
        double[,] a = any.Matrix("A", Numbers.Whole(-2, 2).Or(0, 2), rows, columns);
        double[] b = any.Vector("b", Numbers.Between(-1, 1), rows), v = any.Vector("v", Numbers.Between(-1, 1), columns);
        double step = Math.Pow(10, any.Whole("decade", -8, 20));
        ProxFunction<double> function = Prox.LeastSquares(CsrMatrix.FromDense(a), b, 1);
        double[] x = new double[v.Length], again = new double[v.Length];
        function.ApplyProx(v, step, x);
        double[] residual = [.. b.Select((target, i) => x.Select((entry, j) => a[i, j] * entry).Sum() - target)];
        Assert.All(Enumerable.Range(0, x.Length), j =>
            Assert.Equal(0, (x[j] - v[j] + (step * residual.Select((r, i) => a[i, j] * r).Sum())) / (1 + step), 1e-9));

        Allocation.AssertNone(() =>
        {
            function.ApplyProx(v, 3 * step, again);
            function.ApplyProx(v, step, again);
        });
        Assert.Equal(x, again);
    }

    [Fact]
    public void OneLongColumnCostsTheOthersNoDigits()
    {
        double[] x = [0, 0];
        Prox.LeastSquares(LinearOperator.Diagonal<double>([1e12, 1]), [1e12, 4], 1).ApplyProx(x, 1, x);
        Assert.Equal(1, x[0], 1e-13);
        Assert.Equal(2, x[1], 1e-13);
    }

    [Fact]
    public void AHugeStepProjectsOntoTheSolutionsOfDependentColumns()
    {
        double[] x = [3, 0];
        Prox.LeastSquares(CsrMatrix.FromDense(new double[,] { { 1, 1 } }), [1], 1).ApplyProx(x, 1e30, x);
        Assert.Equal(2, x[0], 1e-9);
        Assert.Equal(-1, x[1], 1e-9);
    }

    [Fact]
    public void TheSmoothEnvelopeOfTheL1NormIsHubersFunction()
    {
        SmoothFunction<double> envelope = Prox.SmoothEnvelope(Prox.L1(3, 1.0), 0.5);
        double[] point = [0.25, -3, 1], gradient = new double[3];
        Allocation.AssertNone(() => envelope.Gradient(point, gradient));
        Assert.Equal([0.5, -1, 1], gradient);
        Assert.Equal(0.0625 + 2.75 + 0.75, envelope.Value(point, gradient), 1e-14);
        Assert.Equal(2, envelope.Smoothness);
    }

    [Fact]
    public void EveryMethodThatFitsFindsAQuantalResponseEquilibrium()
    {
        const double Temperature = 0.02;
        double[][] a = [[0.3, -1, 0.8], [-0.5, 0.9, 0.7], [0.1, 0.2, -0.6]];
        var player = new Player<double>(Prox.Entropy(Prox.Simplex<double>(3), Temperature));
        var problem = new SaddleProblem<double>(player, player, new BilinearCoupling<double>(new DenseMatrix<double>(3, 3, [.. a.SelectMany(row => row)])));
        Assert.True(new MirrorProxMethod().Fits(problem));

        // Frank-Wolfe's rate is too slow for this tolerance.
        Assert.All(Method.All.Where(method => method.Fits(problem) && method is not FrankWolfeMethod), method =>
        {
            using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = method, Tolerance = 1e-8, MaxIterations = 100_000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            double[] x = solver.X.ToArray(), response = [.. a.Select(row => Math.Exp(FunctionCatalogue<double>.Dot(row, x) / Temperature))];
            Assert.Equal(response.Select(weight => weight / response.Sum()), solver.Y.ToArray(), (p, q) => Math.Abs(p - q) < 1e-4);
        });
    }

    [Fact]
    public void BadDataIsRefusedByName()
    {
        Assert.Throws<ArgumentException>("reference", () => Prox.KullbackLeibler([1, 0], 1.0));
        Assert.Throws<ArgumentException>("reference", () => Prox.KullbackLeibler(Prox.Simplex<double>(3), [1, 1], 1));
        Assert.Throws<ArgumentException>("reference", () => Prox.KullbackLeiblerBall([0.5, 0.6], 1.0));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Prox.KullbackLeiblerBall([0.5, 0.5], 0.0));
        Assert.Throws<ArgumentException>("weights", () => Prox.LogBarrier<double>([1, -1]));
        Assert.Throws<ArgumentException>("counts", () => Prox.Poisson([double.NaN], 1));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => Prox.SumOfLargest(2, 3, 1.0));
        Assert.Throws<ArgumentOutOfRangeException>("level", () => Prox.Quantile(2, 1, 1.5));
        Assert.Throws<ArgumentException>("lower", () => Prox.Hyperslab<double>([1, 1], 2, 1));
        Assert.Throws<ArgumentException>("normal", () => Prox.Hyperslab<double>([0, 0], double.NegativeInfinity, double.PositiveInfinity));
        Assert.Throws<ArgumentException>("targets", () => Prox.LeastSquares(LinearOperator.Diagonal<double>([1]), [1, 2], 1));
        Assert.Throws<ArgumentOutOfRangeException>("width", () => Prox.MoreauEnvelope(Prox.L1(1, 1.0), 0));
    }
}
