using HpcSaddle.Sparse;
using static HpcSaddle.Solvers.Tests.General.Small;

namespace HpcSaddle.Solvers.Tests.General;

public class EgmmTests
{
    public static TheoryData<string> SmoothMethods => ["egmm", "seg-admm", "extragradient", "optimistic-gradient", "mirror-prox", "proximal-point"];

    [Fact]
    public void IsTheDefaultForAGeneralSmoothProblem()
    {
        using SaddleSolver<double> solver = PlantedProblem.Shapes["exponential"].Build<double>().Problem.CreateSolver();
        Assert.IsType<EgmmMethod>(solver.Method);
    }

    [Theory]
    [InlineData("egmm", "two-sided")]
    [InlineData("egmm", "exponential")]
    [InlineData("seg-admm", "equalities")]
    [InlineData("seg-admm", "inequalities")]
    public void TheUnitsOfARowDoNotMatter(string method, string shape)
    {
        SolverOptions options = With(Method.FromName(method)) with { Tolerance = 1e-8 };
        long even = PlantedProblem.Shapes[shape].Build<double>().AssertSolved(options).Iterations;
        long uneven = (PlantedProblem.Shapes[shape] with { RowSpread = 1e4 }).Build<double>().AssertSolved(options).Iterations;
        Assert.InRange(uneven, 0, 3 * even);
    }

    [Theory]
    [InlineData(1e-4, 1)]
    [InlineData(1e4, 1)]
    [InlineData(1, 1e4)]
    public void TheUnitsOfAPlayerDoNotMatter(double unitX, double unitY)
    {
        // (u - 1)^2 / 2 + uv - v^2 / 2 in u = x unitX and v = y unitY, whose saddle point is u = v = 1/2.
        var coupling = new ScalarCoupling(
            (x, y) => (Math.Pow((x * unitX) - 1, 2) / 2) + (x * unitX * y * unitY) - (Math.Pow(y * unitY, 2) / 2),
            (x, y) => unitX * ((x * unitX) - 1 + (y * unitY)),
            (x, y) => unitY * ((x * unitX) - (y * unitY)));
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Line), new(Line), coupling).Run(With(new EgmmMethod(), 1000));
        Assert.Equal(SolveStatus.Optimal, solver.Result.Status);
        Assert.Equal(0.5, solver.X[0] * unitX, 1e-4);
        Assert.Equal(0.5, solver.Y[0] * unitY, 1e-4);
    }

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void ComesDownFromASteepStart(string method)
    {
        // exp(x) - x + xy - exp(y) + y is stationary at 0, and its curvature at the start is 1e26.
        var coupling = new ScalarCoupling(
            (x, y) => Math.Exp(x) - x + (x * y) - Math.Exp(y) + y, (x, y) => Math.Exp(x) - 1 + y, (x, y) => x - Math.Exp(y) + 1);
        var problem = new SaddleProblem<double>(new(Line), new(Line), coupling);
        problem.Run(With(Method.FromName(method)), [60], [-40]).AssertAt(0, 0);

        // From far out on the flat side, the path runs along a wall that is steep in x alone, which needs a step for each player.
        double far = method is "egmm" or "seg-admm" ? 1000 : 10;
        problem.Run(With(Method.FromName(method)), [-2 * far], [-3 * far]).AssertAt(0, 0);
    }

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void StepsBackFromAnInfiniteGradient(string method)
    {
        // 1000 x - log x is least at 1/1000, next to the bound where its slope is infinite.
        var barrier = new ScalarCoupling((x, y) => (1000 * x) - Math.Log(x) - (y * y), (x, _) => 1000 - (1 / x), (_, y) => -2 * y);
        new SaddleProblem<double>(new(Interval(0, 10)), new(Line), barrier).Run(With(Method.FromName(method)), [5], [0]).AssertAt(1e-3, 0);
    }

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void StopsAtARegionOfNaN(string method)
    {
        var coupling = new ScalarCoupling((x, _) => Math.Pow(x - 9, 2), (x, _) => x < 5 ? 2 * (x - 9) : double.NaN, (_, _) => 0);
        using SaddleSolver<double> solver = new SaddleProblem<double>(new(Line), new(Line), coupling).Run(With(Method.FromName(method)));
        Assert.Equal(SolveStatus.NumericalError, solver.Result.Status);
        Assert.InRange(solver.X[0], 0, 5);
    }

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void SolvesALinearObjectiveOnASimplex(string method) =>
        Minimize(new(Prox.Simplex<double>(3)) { Smooth = new QuadraticFunction<double>(new DenseMatrix<double>(new double[3, 3]), [3.3, 1.1, 1.7]) })
            .Run(With(Method.FromName(method))).AssertAt(0, 1, 0);

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void CrossesALongFlatSlope(string method) =>
        Minimize(new(Interval(-1e7, 1e7)) { Smooth = new QuadraticFunction<double>(Row(0), [1e-3]) })
            .Run(With(Method.FromName(method)) with { Tolerance = 1e-6 }).AssertAt(-1e7);

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void LeavesAWrongVertex(string method) => new SaddleProblem<double>(
            new(Prox.Simplex<double>(2)), new(Prox.Simplex<double>(2)), new BilinearCoupling<double>(new DenseMatrix<double>(2, 2, [2, -1, -1, 1])))
        .Run(With(Method.FromName(method)), [1, 0], [0, 1]).AssertAt(0.4, 0.6, 0.4, 0.6);

    [Theory]
    [MemberData(nameof(SmoothMethods))]
    public void ThePlainAverageConvergesAsOneOverT(string method)
    {
        SaddleProblem<double> problem = PlantedProblem.Shapes["equalities"].Build<double>().Problem;
        Assert.InRange(Math.Log10(Error(1000) / Error(10_000)), 0.9, 1.1);

        double Error(int iterations)
        {
            using SaddleSolver<double> solver = problem.Run(With(Method.FromName(method), iterations) with { Restarts = false });
            return solver.Result.Error;
        }
    }

    [Fact]
    public void ProjectsOntoASecondOrderCone()
    {
        // The nearest point to (t, v) = (0, 3, 4) with |v| <= t.
        var identity = new DenseMatrix<double>(3, 3, [1, 0, 0, 0, 1, 0, 0, 0, 1]);
        var player = new Player<double>(Prox.Free<double>(3))
        {
            Smooth = new QuadraticFunction<double>(identity, [0, -3, -4]),
            Constraints = [Constraint.InSet(new DenseMatrix<double>(3, 3, [1e3, 0, 0, 0, 1e3, 0, 0, 0, 1e3]), new double[3], new Cone())],
        };
        Minimize(player).Run(With(new EgmmMethod())).AssertAt(2.5, 1.5, 2);
    }

    [Fact]
    public void ProximalPointTakesTheImplicitStep()
    {
        // For x^2 / 2, each step of length s divides x by 1 + s.
        using SaddleSolver<double> solver = Minimize(new(Line) { Smooth = new QuadraticFunction<double>(Row(1)) })
            .Run(With(new ProximalPointMethod { StepSize = 0.5 }, 3), [1]);
        Assert.Equal(Math.Pow(1.5, -3), solver.X[0], 0.02);
        Assert.Throws<ArgumentOutOfRangeException>("StepSize", () => new ProximalPointMethod { StepSize = 0 });
    }

    [SeededProperty]
    public void SecantMatchesItsFormula(Inputs any)
    {
        double[][] v = any.Rows("vectors", Numbers.Between(0, 1), 4, any.Axis("length", 0, 255));
        int length = v[0].Length;
        Assert.Equal(Enumerable.Range(0, length).Sum(i => (v[0][i] - v[1][i]) * (v[2][i] - v[3][i])), Kernels.Secant.Dot<double>(v[0], v[1], v[2], v[3]), 1e-12);
    }

    private sealed class Cone() : ProxFunction<double>(3)
    {
        protected override void ProxCore(ReadOnlySpan<double> point, double stepSize, Span<double> destination, Span<double> scratch, Kernels.WorkerTeam team)
        {
            double length = double.Hypot(point[1], point[2]), height = Math.Max(point[0], Math.Max(0, (point[0] + length) / 2));
            double shrink = length > height ? height / length : 1;
            (destination[0], destination[1], destination[2]) = (height, shrink * point[1], shrink * point[2]);
        }

        protected override double ValueCore(ReadOnlySpan<double> point, Span<double> scratch) =>
            double.Hypot(point[1], point[2]) <= point[0] + 1e-9 ? 0 : double.PositiveInfinity;
    }
}
