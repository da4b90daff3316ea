using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class SpAdmmTests
{
    [Theory]
    [InlineData(Ties.None)]
    [InlineData(Ties.Ball)]
    [InlineData(Ties.Affine)]
    [InlineData(Ties.Affine | Ties.Ball | Ties.SingularQuadratic)]
    public void IterativeBlocksFindThePlantedAnswer(Ties ties)
    {
        var game = new PlantedGame<double>(1, 20, ties);
        game.AssertSolvedBy(game.Opaque, new SpAdmmMethod());
    }

    [Theory]
    [InlineData(1e-5, 1e-5)]
    [InlineData(1e5, 1e5)]
    [InlineData(1e-3, 1e3)]
    public void PoorPenaltiesAreRepaired(double xPenalty, double yPenalty)
    {
        var game = new PlantedGame<double>(2, 20, Ties.Affine);
        var options = new SolverOptions { Method = new SpAdmmMethod { XPenalty = xPenalty, YPenalty = yPenalty }, Tolerance = 1e-9, MaxIterations = 1000 };
        using SaddleSolver<double> closed = game.Problem.CreateSolver(options), iterative = game.Opaque.CreateSolver(options);
        game.AssertSolvedBy(closed);
        game.AssertSolvedBy(iterative);
    }

    [Theory]
    [InlineData(1e-3, 1)]
    [InlineData(1e3, 1)]
    [InlineData(1, 100)]
    public void UnitsHardlyChangeTheIterations(double costUnit, double yUnit)
    {
        static long Iterations(double costUnit, double yUnit)
        {
            const int Size = 40;
            var random = new Random(5);
            double[] Draw(int length, double lower, double upper) => [.. Enumerable.Range(0, length).Select(_ => lower + ((upper - lower) * random.NextDouble()))];
            Player<double> Side(double unit) =>
                new(Prox.Box(Size, -unit, unit)) { Constraints = [Constraint.Equal<double>(new DenseMatrix<double>(6, Size, Draw(6 * Size, -1, 1)), Draw(6, -unit, unit))] };
            double cross = costUnit / yUnit;
            var coupling = new ScalarQuadraticCoupling<double>(Draw(Size, 0, costUnit), Draw(Size, -cross, cross), Draw(Size, 0, cross / yUnit));
            coupling.UpdateLinear(Draw(Size, -costUnit, costUnit), Draw(Size, -cross, cross));
            using SaddleSolver<double> solver = new SaddleProblem<double>(Side(1), Side(yUnit), coupling).CreateSolver(new() { Tolerance = 1e-8, MaxIterations = 2000 });
            Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
            return solver.Result.Iterations;
        }

        Assert.InRange(Iterations(costUnit, yUnit), 1, 2 * Iterations(1, 1));
    }

    [Fact]
    public void SmallPenaltiesCostTheClosedFormNoDigits()
    {
        // (x - 0.3)(y + 0.7), with penalties so small that one step is nearly the answer.
        float[] x = [0], y = [0];
        var side = new Kernels.PenalisedInterval<float> { Center = [0], Lower = [-1], Upper = [1], Penalty = 1e-9f };
        new Kernels.ScalarSaddle<float>([0], [1], [0], [0.7f], [-0.3f]).Solve(side, side, x, y);
        Assert.Equal(0.3, x[0], 1e-6);
        Assert.Equal(-0.7, y[0], 1e-6);
    }

    [Fact]
    public void PlainFormFollowsThePapersIteration()
    {
        // One block x y, with u and v in [1, 2] and [-3, -1], from (1, -1). The penalty is rho/2 times the square, not rho times it.
        const double Rho = 0.3;
        double u = 1, v = -1, l = 0, m = 0, xSum = 0, ySum = 0;
        for (int k = 0; k < 10; k++)
        {
            double x = ((Rho * Rho * (u - l)) - (Rho * (v - m))) / (1 + (Rho * Rho)), y = v - m + (x / Rho);
            (u, v) = (Math.Clamp(x + l, 1, 2), Math.Clamp(y + m, -3, -1));
            (l, m, xSum, ySum) = (l + x - u, m + y - v, xSum + x, ySum + y);
        }

        static Player<double> Within(double lower, double upper) => new(Prox.Free<double>(1)) { Constraints = [Constraint.InSet(Prox.Box(1, lower, upper))] };
        var problem = new SaddleProblem<double>(Within(1, 2), Within(-3, -1), new ScalarQuadraticCoupling<double>([0], [1], [0]));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Method = new SpAdmmMethod { XPenalty = Rho, YPenalty = Rho }, Restarts = false });
        solver.SetStart([1], [-1]);
        solver.Advance(10);
        Assert.Equal(xSum / 10, solver.X[0], 1e-12);
        Assert.Equal(ySum / 10, solver.Y[0], 1e-12);
    }

    [Fact]
    public void VectorBlocksAndLocalSetsThatStraddleThemAgreeWithAnotherMethod()
    {
        int[] xSizes = [20, 3, 0, 30, 17], ySizes = [15, 0, 4, 21, 20];
        var total = new DenseMatrix<double>(1, 70, [.. Enumerable.Repeat(1.0, 70)]);
        var problem = new SaddleProblem<double>(
            new(Prox.Simplex<double>(20), Prox.Box(2, 0.0, 1.0), Prox.L1(40, 0.1), Prox.NonNegative<double>(8)) { Constraints = [Constraint.Equal(total, [3.0])] },
            new(Prox.L2Ball(15, 1.0), Prox.Box(45, -0.5, 0.5)) { Constraints = [Constraint.InSet(Prox.L1Ball(60, 4.0))] },
            new SumsCoupling(xSizes, ySizes));
        var options = new SolverOptions { Tolerance = 1e-9, MaxIterations = 50_000 };
        using SaddleSolver<double> split = problem.CreateSolver(options), whole = problem.CreateSolver(options with { Method = new MspAcmMethod() });
        Assert.IsType<SpAdmmMethod>(split.Method);
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (split.Solve().Status, whole.Solve().Status));
        Assert.Equal(whole.X.ToArray(), split.X.ToArray(), (p, q) => Math.Abs(p - q) < 1e-7);
        Assert.Equal(whole.Y.ToArray(), split.Y.ToArray(), (p, q) => Math.Abs(p - q) < 1e-7);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(1100)]
    public void RedundantRowsAreProjectedOn(int pairs)
    {
        // x[2k] + x[2k + 1] = 1, with the first row given twice, under the cost x[2k]^2/2 + 3 x[2k + 1]^2/2.
        int[] columns = [.. Enumerable.Range(0, 2 * pairs), 0, 1], rows = [.. Enumerable.Range(0, columns.Length).Select(k => k / 2)];
        CsrMatrix<double> sums = CsrMatrix.FromTriplets<double>(pairs + 1, 2 * pairs, rows, columns, [.. columns.Select(_ => 1.0)]);
        double[] zeros = new double[2 * pairs];
        var problem = new SaddleProblem<double>(
            new(Prox.Free<double>(2 * pairs)) { Constraints = [Constraint.Equal<double>(sums, [.. Enumerable.Repeat(1.0, pairs + 1)])] },
            new(Prox.Free<double>(2 * pairs)),
            new ScalarQuadraticCoupling<double>([.. zeros.Select((_, i) => i % 2 == 0 ? 1.0 : 3)], zeros, zeros));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 1000 });
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All(solver.X.ToArray(), (x, i) => Assert.Equal(i % 2 == 0 ? 0.75 : 0.25, x, 1e-8));
    }

    [Fact]
    public void RefreshTakesInNewMatricesAndBounds()
    {
        var row = new DenseMatrix<double>(1, 2, [1, 1]);
        BoxSet<double> box = Prox.Box(2, -5.0, 5.0);
        var problem = new SaddleProblem<double>(
            new(box) { Constraints = [Constraint.GreaterOrEqual(row, [2.0])] }, new(Prox.Free<double>(2)), new ScalarQuadraticCoupling<double>([1, 1], [0, 0], [1, 1]));
        using SaddleSolver<double> solver = problem.CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 1000 });
        Assert.Equal(1, solver.Solve().Objective, 1e-8);
        Assert.Equal(-1, solver.XMultipliers[0], 1e-8);
        row.UpdateValues([10, 20]);
        box.UpdateBounds(-5, 0.07);
        solver.Refresh();
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal([0.06, 0.07], solver.X.ToArray(), (p, q) => Math.Abs(p - q) < 1e-8);
    }

    [Fact]
    public void AGradientMayBeInfiniteOnTheBoundary()
    {
        double[] costs = [0, 1, 3, 6];
        var player = new Player<double>(Prox.NonNegative<double>(4)) { Constraints = [Constraint.Equal(new DenseMatrix<double>(1, 4, [1, 1, 1, 1]), [1.0])] };
        using SaddleSolver<double> solver = new SaddleProblem<double>(player, player, new Entropies(costs)).CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 2000 });
        solver.SetStart([1, 1, 1, 1], [5, 1, 1, 1]);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.All(solver.X.ToArray(), (x, i) => Assert.Equal(Math.Exp(-costs[i]) / costs.Sum(cost => Math.Exp(-cost)), x, 1e-8));
        Assert.All(solver.Y.ToArray(), y => Assert.Equal(0.25, y, 1e-8));
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        Assert.Throws<ArgumentException>("yCurvature", () => new ScalarQuadraticCoupling<double>([1], [1], [-1]));
        Assert.Throws<ArgumentException>("xCurvature", () => new ScalarQuadraticCoupling<double>([1, 1], [1], [1]));
        Assert.Throws<ArgumentException>("gradient", () => new ScalarQuadraticCoupling<double>([1], [1], [1]).GradientX([1], [1], new double[2]));
        Assert.Throws<ArgumentException>("ySizes", () => new SumsCoupling([1, 2], [1]));
        Assert.Throws<ArgumentOutOfRangeException>("xSizes", () => new SumsCoupling([-1], [1]));
        Assert.Throws<ArgumentException>("blocks", () => new SumsCoupling([1], [1]).XEntries(..2));
        Assert.Throws<ArgumentOutOfRangeException>("XPenalty", () => new SpAdmmMethod { XPenalty = 0 });
        var bilinear = new SaddleProblem<double>(new(Prox.Free<double>(2)), new(Prox.Free<double>(1)), new BilinearCoupling<double>(new DenseMatrix<double>(1, 2, [1, 0])));
        Assert.Contains("SeparableCoupling", Assert.Throws<ArgumentException>(() => bilinear.CreateSolver(new() { Method = new SpAdmmMethod() })).Message);
    }

    /// <summary>Each block is cost x + x ln x - y ln y. Its few blocks form one group.</summary>
    private sealed class Entropies(double[] costs) : SeparableCoupling<double>(costs.Length)
    {
        protected override void BlockGradientX(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            x.ToArray().Zip(costs, (value, cost) => cost + 1 + Math.Log(value)).ToArray().CopyTo(gradient);

        protected override void BlockGradientY(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            y.ToArray().Select(value => -1 - Math.Log(value)).ToArray().CopyTo(gradient);

        protected override double BlockValue(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
            x.ToArray().Zip(costs, (value, cost) => value * (cost + Math.Log(value))).Sum() - y.ToArray().Sum(value => value * Math.Log(value));
    }

    /// <summary>Each block is (sum x)(sum y)/10 + |x - s|^2/2 - |y - s|^2/2, where s is the sine of an entry's place in its block.</summary>
    private sealed class SumsCoupling(int[] xSizes, int[] ySizes) : SeparableCoupling<double>(xSizes, ySizes)
    {
        protected override void BlockGradientX(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            Visit(blocks, x, y, gradient, new double[y.Length]);

        protected override void BlockGradientY(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            Visit(blocks, x, y, new double[x.Length], gradient);

        protected override double BlockValue(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
            Visit(blocks, x, y, new double[x.Length], new double[y.Length]);

        private double Visit(Range blocks, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> forX, Span<double> forY)
        {
            double value = 0;
            for (int block = blocks.Start.Value, i = 0, j = 0; block < blocks.End.Value; block++)
            {
                double xSum = x.Slice(i, xSizes[block]).ToArray().Sum(), ySum = y.Slice(j, ySizes[block]).ToArray().Sum();
                value += xSum * ySum / 10;
                for (int k = 0; k < xSizes[block]; k++, i++)
                {
                    (forX[i], value) = ((ySum / 10) + x[i] - Math.Sin(k), value + (Math.Pow(x[i] - Math.Sin(k), 2) / 2));
                }

                for (int k = 0; k < ySizes[block]; k++, j++)
                {
                    (forY[j], value) = ((xSum / 10) - y[j] + Math.Sin(k), value - (Math.Pow(y[j] - Math.Sin(k), 2) / 2));
                }
            }

            return value;
        }
    }
}
