using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>What every solver promises about its point, at the moments when that is hardest to keep.</summary>
public class PromiseTests
{
    [Fact]
    public void AStartMayBeMadeOfTheSolversOwnSpans()
    {
        var free = new Player<double>(Prox.SquaredL2(2, 1.0)) { Constraints = [Constraint.Equal(new DenseMatrix<double>(2, 2, [1, 0, 0, 1]), [0, 0])] };
        using SaddleSolver<double> solver = new SaddleProblem<double>(free, free, new BilinearCoupling<double>(new DenseMatrix<double>(2, 2, [1, 0, 0, 1]))).CreateSolver();
        solver.SetStart([1, 2], [3, 4], [5, 6], [7, 8]);
        solver.SetStart(solver.Y, solver.X, solver.YMultipliers, solver.XMultipliers);
        Assert.Equal([3, 4, 1, 2, 7, 8, 5, 6], (double[])[.. solver.X, .. solver.Y, .. solver.XMultipliers, .. solver.YMultipliers]);
    }

    [Theory]
    [InlineData("pdhg")]
    [InlineData("egmm")]
    public void InsideProgressTheSolverShowsThePointOfTheReport(string method)
    {
        var payoffs = new DenseMatrix<double>(30, 40, Draws(1, 1200));
        var problem = new SaddleProblem<double>(new(Prox.Simplex<double>(40)), new(Prox.Simplex<double>(30)), new BilinearCoupling<double>(payoffs));
        Watch(problem.CreateSolver, method, (solver, report) => Assert.Equal(report.Objective, problem.Coupling.Value(solver.X, solver.Y, new double[70]), 1e-12));

        LinearProgram<double> program = Programs.Small(Draws(2, 40), (double[,])payoffs.AsSpan2D().ToArray(), Draws(3, 30), [.. Enumerable.Repeat(Programs.Inf, 30)]);
        Watch(program.CreateSolver, method, (solver, report) =>
            Assert.Equal(report.Objective, solver.X.ToArray().Zip(program.Costs.ToArray(), (x, c) => x * c).Sum(), 1e-12));

        double[] labels = Draws(4, 30), scores = new double[30];
        Watch(new LearningModel<double>(LearningTask.Lasso, payoffs, labels, 1e-4).CreateSolver, method, (solver, report) =>
        {
            solver.Score(payoffs, scores);
            double loss = scores.Zip(labels, (t, b) => (t - b) * (t - b) / 60).Sum();
            Assert.Equal(report.Objective, loss + (1e-4 * solver.Weights.ToArray().Sum(Math.Abs)), 1e-12);
        });
    }

    [Fact]
    public void AResetTreeIsANewSolverOnItsPresentPayoffs()
    {
        double[] first = Draws(1, 27), second = [.. Draws(2, 27).Select(value => Math.Pow(value, 8))];
        using ExtensiveFormSolver<double> used = Tree(first).CreateSolver(), fresh = Tree(second).CreateSolver();
        used.Solve();
        used.UpdatePayoffs(second);
        used.Reset();
        Assert.Equal(fresh.Solve() with { Elapsed = default }, used.Solve() with { Elapsed = default });
        Assert.Equal(fresh.Strategy(1), used.Strategy(1));
    }

    [Theory]
    [InlineData(250)]
    [InlineData(500)]
    public void ThePivotingFinishPausesAndGoesOnWithTheSameBits(int columns)
    {
        var game = new MatrixGame<double>(new DenseMatrix<double>(200, columns, Draws(5, 200 * columns)));
        using MatrixGameSolver<double> whole = game.CreateSolver(), sliced = game.CreateSolver();
        int calls = Slices(sliced);
        Assert.Equal(whole.Solve() with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(whole.RowStrategy, sliced.RowStrategy);
        Assert.InRange(calls, whole.Result.Iterations + 5, long.MaxValue);
    }

    [Fact]
    public void ACertificateAtAKinkPausesAndGoesOnWithTheSameBits()
    {
        var coupling = new LeastOfMany();
        var problem = new SaddleProblem<double>(new(Prox.SquaredL2(1, 1.0)), new(Prox.Box(LeastOfMany.Length, -1.0, 1.0)), coupling);
        var options = new SolverOptions { Tolerance = 3e-2 };
        using SaddleSolver<double> whole = problem.CreateSolver(options), sliced = problem.CreateSolver(options);
        whole.SetStart([], Draws(6, LeastOfMany.Length));
        sliced.SetStart([], whole.Y);
        int mostValues = 0;
        do
        {
            coupling.Values = 0;
            sliced.Advance(TimeSpan.Zero);
            mostValues = Math.Max(mostValues, coupling.Values);
        }
        while (sliced.Result.Status == SolveStatus.TimeLimit);

        Assert.Equal(whole.Solve() with { Elapsed = default }, sliced.Result with { Elapsed = default });
        Assert.Equal(whole.Y, sliced.Y);
        Assert.InRange(mostValues, 1, 6);
    }

    private static double[] Draws(int seed, int count)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
    }

    private static int Slices(Solver<double> solver)
    {
        int calls = 1;
        while (solver.Advance(TimeSpan.Zero).Status == SolveStatus.TimeLimit)
        {
            calls++;
        }

        return calls;
    }

    private static void Watch<TSolver>(Func<SolverOptions, CancellationToken, TSolver> create, string method, Action<TSolver, SolveResult> check)
        where TSolver : Solver<double>
    {
        TSolver solver = null;
        int reports = 0;
        using (solver = create(new() { Method = Method.FromName(method), MaxIterations = 2000, Progress = Observe }, default))
        {
            solver.Solve();
        }

        Assert.InRange(reports, 2, int.MaxValue);

        bool Observe(SolveResult report)
        {
            check(solver, report);
            Assert.Equal(report, solver.Result);
            return ++reports > 0;
        }
    }

    /// <summary>Chance deals one of three cards that only player 1 sees, and then each player makes one of three moves.</summary>
    private static ExtensiveFormGame<double> Tree(double[] payoffs)
    {
        var builder = new GameTreeBuilder();
        InformationSet[] replies = [.. Enumerable.Range(0, 3).Select(move => new InformationSet(2, $"{move}", "a", "b", "c"))];
        builder.AddChance(0.2, 0.3, 0.5);
        for (int leaf = 0; leaf < 27; leaf++)
        {
            if (leaf % 9 == 0)
            {
                builder.AddDecision(new(1, $"{leaf}", "a", "b", "c"));
            }

            if (leaf % 3 == 0)
            {
                builder.AddDecision(replies[leaf / 3 % 3]);
            }

            builder.AddLeaf(payoffs[leaf]);
        }

        return builder.Build<double>();
    }

    /// <summary>-max |y|, where all the pieces meet at the solution.</summary>
    private sealed class LeastOfMany() : Coupling<double>(1, Length)
    {
        public const int Length = 6;

        public int Values { get; set; }

        public override bool IsSmoothInY => false;

        public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) => gradient.Clear();

        public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            int largest = y.IndexOf(y.ToArray().MaxBy(Math.Abs));
            gradient.Clear();
            gradient[largest] = y[largest] < 0 ? 1 : -1;
        }

        public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch)
        {
            Values++;
            return -y.ToArray().Max(Math.Abs);
        }
    }
}
