using System.Numerics;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;
using static HpcSaddle.Distributed.SplitPlayers;

namespace HpcSaddle.Distributed.Tests;

/// <summary>Split problems beside the same ones in one process. The processes are threads, so these need no MPI.</summary>
public class SplitSaddleTests
{
    // Two unequal shares; an empty first share, whose process still counts the replicated; and an empty last one.
    private static readonly int[][] s_cuts = [[0, 1, 4], [0, 0, 2, 4], [0, 4, 4]];

    public static TheoryData<string, SplitPlayers, Extras> Cases()
    {
        TheoryData<string, SplitPlayers, Extras> cases = [];
        Extras[] bilinear =
        [
            Extras.None, Extras.XConstraints, Extras.YConstraints, Extras.Constraints | Extras.Quadratic,
            Extras.Constraints | Extras.Smooth, Extras.Constraints | Extras.Quadratic | Extras.MatrixFree,
        ];
        foreach (SplitPlayers split in Enum.GetValues<SplitPlayers>())
        {
            foreach (Extras extras in bilinear)
            {
                cases.Add("pdhg", split, extras);
                cases.Add("egmm", split, extras);
            }

            cases.Add("egmm", split, Extras.Constraints | Extras.Callback | Extras.Quadratic);
        }

        foreach (Extras extras in (Extras[])[Extras.None, Extras.XConstraints, Extras.Constraints, Extras.Constraints | Extras.MatrixFree])
        {
            cases.Add("sp-admm", Both, extras | Extras.Separable);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void SharesGiveTheWholeProblemsAnswer(string method, SplitPlayers split, Extras extras) =>
        AssertSolvedAlike(new BlockProblem<double>(split, extras), new() { Method = Method.FromName(method), Tolerance = 1e-8 });

    [Theory]
    [InlineData("pdhg", Minimizer, Extras.Constraints)]
    [InlineData("egmm", Maximizer, Extras.Constraints | Extras.Callback)]
    [InlineData("sp-admm", Both, Extras.Constraints | Extras.Separable)]
    public void FloatsDoToo(string method, SplitPlayers split, Extras extras) =>
        AssertSolvedAlike(new BlockProblem<float>(split, extras), new() { Method = Method.FromName(method), Tolerance = 1e-4 });

    [Fact]
    public void SpAdmmMakesDoWithoutAFactor() => AssertSolvedAlike(
        new BlockProblem<double>(Both, Extras.Constraints | Extras.Separable), new() { Method = new SpAdmmMethod(), MaxFactorBytes = 0 });

    [Theory]
    [InlineData("pdhg", Minimizer, Extras.Constraints | Extras.Quadratic)]
    [InlineData("egmm", Minimizer, Extras.Smooth)]
    [InlineData("egmm", Maximizer, Extras.Callback)]
    [InlineData("sp-admm", Both, Extras.Constraints | Extras.Separable)]
    public void TheDefaultIsChosenForTheWholeProblem(string method, SplitPlayers split, Extras extras) => ThreadProcesses.Run(3, processes =>
    {
        using SaddleSolver<double> solver = new BlockProblem<double>(split, extras).Solver(processes, s_cuts[1]);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(method, solver.Method.Name);
    });

    /// <summary>With stored matrices nothing is drawn at random, so only the order of the sums differs.</summary>
    [Theory]
    [InlineData(Minimizer, Extras.None)]
    [InlineData(Minimizer, Extras.Constraints | Extras.Quadratic)]
    [InlineData(Maximizer, Extras.Constraints | Extras.Quadratic)]
    [InlineData(Both, Extras.Constraints | Extras.Quadratic)]
    public void APointGetsTheWholeProblemsCertificate(SplitPlayers split, Extras extras)
    {
        var problem = new BlockProblem<double>(split, extras);
        var options = new SolverOptions { Test = OptimalityTest.UnitFree };
        using SaddleSolver<double> whole = problem.Whole().CreateSolver(options);
        whole.Advance(40);
        (double[] x, double[] y, double[] p, double[] q) = ([.. whole.X], [.. whole.Y], [.. whole.XMultipliers], [.. whole.YMultipliers]);
        whole.SetStart(x, y, p, q);
        SolveResult expected = whole.Advance(0);
        Assert.True(expected.Error > 1e-5 && expected.Gap > 0);
        foreach (int[] cuts in s_cuts)
        {
            ThreadProcesses.Run(cuts.Length - 1, processes =>
            {
                using SaddleSolver<double> solver = problem.Solver(processes, cuts, options);
                double[] Own(double[] all, bool isSplit) =>
                    [.. BlockProblem<double>.Entries(isSplit, cuts[processes.Rank], cuts[processes.Rank + 1]).Select(j => all[j])];
                solver.SetStart(Own(x, problem.SplitsX), Own(y, problem.SplitsY), p, q);
                Assert.Equal(Figures(expected), Figures(solver.Advance(0)), (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a));
            });
        }
    }

    [Theory]
    [InlineData("pdhg", Minimizer, Extras.Constraints | Extras.Smooth)]
    [InlineData("egmm", Minimizer, Extras.Constraints | Extras.Callback)]
    [InlineData("sp-admm", Both, Extras.Constraints | Extras.Separable)]
    public void NoBytesAndNoTraceOfPauses(string method, SplitPlayers split, Extras extras) => ThreadProcesses.Run(2, processes =>
    {
        var options = new SolverOptions { Method = Method.FromName(method), Threads = 1 + processes.Rank };
        using SaddleSolver<double> solver = new BlockProblem<double>(split, extras).Solver(processes, s_cuts[0], options);
        SolveResult unbroken = solver.Solve();
        double[] point = [.. solver.X, .. solver.Y, .. solver.XMultipliers];
        Allocation.AssertNone(() =>
        {
            solver.SetStart(solver.X, solver.Y);
            solver.Refresh();
            solver.Solve();
            solver.Reset();
            while (solver.Advance(37).Status == SolveStatus.IterationLimit && solver.Advance(TimeSpan.Zero).Status == SolveStatus.TimeLimit)
            {
            }
        });
        Assert.Equal(unbroken.Iterations, solver.Result.Iterations);
        Assert.Equal(point, (double[])[.. solver.X, .. solver.Y, .. solver.XMultipliers]);
    });

    [Theory]
    [InlineData("pdhg")]
    [InlineData("egmm")]
    public void RaysAreFoundAcrossProcesses(string method) => ThreadProcesses.Run(3, processes =>
    {
        // The first process has no variable, and each other has one.
        int own = Math.Min(1, processes.Rank);
        var options = new SolverOptions { Method = Method.FromName(method), MaxIterations = 100_000 };
        DenseMatrix<double> Row(double entry) => new(1, own, [.. Enumerable.Repeat(entry, own)]);

        // Two numbers in [0, 1] cannot add up to 3.
        var boxed = new Player<double>(Prox.Box(own, 0.0, 1.0)) { Constraints = [Constraint.Equal(Row(1), [3.0])] };
        using SaddleSolver<double> infeasible = new SaddleProblem<double>(boxed).CreateSolver(processes, Split.X, options, default);
        Assert.Equal(SolveStatus.Infeasible, infeasible.Solve().Status);
        Assert.Equal([.. new double[own], -1], infeasible.InfeasibilityRay.ToArray());

        // Minimise -a with a - 2b = 1: neither process has a ray of its own.
        var free = new Player<double>(Prox.Box(own, 0.0, double.PositiveInfinity))
        {
            Smooth = processes.Rank == 1 ? new QuadraticFunction<double>(new DenseMatrix<double>(1, 1, [0]), [-1]) : null,
            Constraints = [Constraint.Equal(Row(processes.Rank == 1 ? 1 : -2), [1.0])],
        };
        using SaddleSolver<double> unbounded = new SaddleProblem<double>(free).CreateSolver(processes, Split.X, options, default);
        Assert.Equal(SolveStatus.Unbounded, unbounded.Solve().Status);
        Assert.All(unbounded.UnboundedRay[..own].ToArray(), entry => Assert.Equal(1.0 / processes.Rank, entry, 1e-6));
    });

    [Theory]
    [InlineData("pdhg", Minimizer, Extras.XConstraints)]
    [InlineData("pdhg", Minimizer, Extras.YConstraints | Extras.Quadratic)]
    [InlineData("egmm", Maximizer, Extras.YConstraints | Extras.Callback)]
    [InlineData("sp-admm", Both, Extras.XConstraints | Extras.Separable)]
    public void ContradictoryRowsGetOneProofOnAll(string method, SplitPlayers split, Extras extras)
    {
        var problem = new BlockProblem<double>(split, extras | Extras.Infeasible);
        double[][] rays = ThreadProcesses.Run(3, processes =>
        {
            using SaddleSolver<double> solver =
                problem.Solver(processes, s_cuts[1], new() { Method = Method.FromName(method), MaxIterations = 50_000 });
            Assert.Equal(SolveStatus.Infeasible, solver.Solve().Status);
            return solver.InfeasibilityRay[(solver.X.Length + solver.Y.Length)..].ToArray();
        });
        Assert.All(rays, ray => Assert.Equal(rays[0], ray));

        // Farkas: the least of d'(Av - b) over the blocks must exceed the most that the constraints' sets allow it.
        Player<double> player = extras.HasFlag(Extras.XConstraints) ? problem.Whole().Minimizer : problem.Whole().Maximizer;
        double[] d = rays[0], slopes = new double[player.Dimension];
        double least = 0;
        int start = 0;
        foreach (Constraint<double> constraint in player.Constraints)
        {
            double[] weights = d[start..(start += constraint.Matrix.Rows)], term = new double[slopes.Length];
            constraint.Matrix.MultiplyTransposed(weights, term);
            slopes = [.. slopes.Zip(term, (a, b) => a + b)];
            least -= weights.Zip(constraint.RightHandSide.ToArray(), (a, b) => a * b).Sum();
        }

        static double Length(double[] vector) => Math.Sqrt(vector.Sum(entry => entry * entry));
        least += slopes[5..10].Min() - slopes[..5].Sum(Math.Abs) - Length(slopes[15..]);
        Assert.InRange(Length(slopes[10..15]), 0, 1e-6);
        Assert.True(d[3..7].Min() >= 0 && d[9..].Max() <= 0 && least > (0.3 * Length(d[7..9])) + 1e-3);
    }

    /// <summary>Only one process has a cost that is infinite at the origin, but all must look for a better start.</summary>
    [Fact]
    public void TheStartMovesWhereOneCallbackNeedsIt() => ThreadProcesses.Run(2, processes =>
    {
        // Minimise -log a with a + b = 2 and both in [0, 3].
        var player = new Player<double>(Prox.Box(1, 0.0, 3.0))
        {
            Smooth = processes.Rank == 1 ? new Barrier() : null,
            Constraints = [Constraint.Equal(new DenseMatrix<double>(1, 1, [1]), [2.0])],
        };
        using SaddleSolver<double> solver = new SaddleProblem<double>(player).CreateSolver(processes, Split.X, null, default);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal(2 * processes.Rank, solver.X[0], 1e-5);
    });

    /// <summary>Only the exact multipliers pass here, so the run ends by a guess at which entries are 0.</summary>
    [Theory]
    [InlineData("pdhg")]
    [InlineData("egmm")]
    [InlineData("sp-admm")]
    public void AProblemWithoutAnObjectiveIsSolved(string method) => ThreadProcesses.Run(3, processes =>
    {
        int own = 2 * processes.Rank;
        double[] entries = [.. Enumerable.Range(0, 2 * own).Select(k => 1.5 + Math.Sin(own + (k * k)))];
        var rows = new DenseMatrix<double>(2, own, entries);
        var player = new Player<double>(Prox.Box(own, 0.0, 5.0)) { Constraints = [Constraint.Equal(rows, [7.0, 8])] };
        var nothing = new ScalarQuadraticCoupling<double>(new double[own], new double[own], new double[own]);
        SaddleProblem<double> share = method == "sp-admm" ? new(player, new(Prox.Box(own, 0.0, 0.0)), nothing) : new(player);
        var options = new SolverOptions { Method = Method.FromName(method), MaxIterations = 10_000 };
        using SaddleSolver<double> solver = share.CreateSolver(processes, Split.X | Split.Y, options, default);
        Assert.Equal(SolveStatus.Optimal, solver.Solve().Status);
        Assert.Equal([0, 0], solver.XMultipliers.ToArray());
    });

    private static double[] Figures(SolveResult result) => [result.Objective, result.Gap, result.PrimalResidual, result.DualResidual, result.Error];

    private static void AssertSolvedAlike<T>(BlockProblem<T> problem, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using SaddleSolver<T> whole = problem.Whole().CreateSolver(options);
        SolveResult expected = whole.Solve();
        Assert.Equal(SolveStatus.Optimal, expected.Status);
        foreach (int[] cuts in s_cuts)
        {
            var answers = ThreadProcesses.Run(cuts.Length - 1, processes =>
            {
                using SaddleSolver<T> solver = problem.Solver(processes, cuts, options with { MaxIterations = 200 + (3 * expected.Iterations) });
                return new Answer<T>(solver.Solve(), [.. solver.X], [.. solver.Y], [.. solver.XMultipliers], [.. solver.YMultipliers]);
            });
            var first = answers[0];
            Assert.Equal(SolveStatus.Optimal, first.Result.Status);
            Assert.Equal(expected.Objective, first.Result.Objective, 20 * options.Tolerance);
            Assert.All(answers, answer =>
            {
                Assert.Equal(Figures(first.Result), Figures(answer.Result));
                Assert.Equal<T[]>([first.P, first.Q], [answer.P, answer.Q]);
                Assert.True((problem.SplitsX || first.X.SequenceEqual(answer.X)) && (problem.SplitsY || first.Y.SequenceEqual(answer.Y)));
            });

            // The test by norms draws on no scale, so one process must come to the same verdict.
            using SaddleSolver<T> judge = problem.Whole().CreateSolver(options with { Test = OptimalityTest.Norms });
            judge.SetStart(
                problem.SplitsX ? [.. answers.SelectMany(answer => answer.X)] : first.X,
                problem.SplitsY ? [.. answers.SelectMany(answer => answer.Y)] : first.Y,
                first.P,
                first.Q);
            Assert.Equal(SolveStatus.Optimal, judge.Advance(0).Status);
        }
    }

    private sealed record Answer<T>(SolveResult Result, T[] X, T[] Y, T[] P, T[] Q);

    private sealed class Barrier() : SmoothFunction<double>(1)
    {
        public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient) => gradient[0] = -1 / point[0];

        public override double Value(ReadOnlySpan<double> point, Span<double> scratch) => -Math.Log(point[0]);
    }
}
