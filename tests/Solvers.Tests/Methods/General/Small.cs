using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.General;

/// <summary>Builders for problems of one or two variables.</summary>
internal static class Small
{
    public static ProxFunction<double> Line => Prox.Free<double>(1);

    public static ScalarCoupling NoCoupling => new((_, _) => 0, (_, _) => 0, (_, _) => 0);

    public static ProxFunction<double> Interval(double lower, double upper) => Prox.Box(1, lower, upper);

    public static DenseMatrix<double> Row(params double[] entries) => new(1, entries.Length, entries);

    public static SaddleProblem<double> Minimize(Player<double> player) =>
        new(player, new(), new BilinearCoupling<double>(new DenseMatrix<double>(0, player.Dimension, [])));

    /// <summary>Solves from a start, and gives the solver for its answer.</summary>
    public static SaddleSolver<double> Run(this SaddleProblem<double> problem, SolverOptions options, double[] x = null, double[] y = null)
    {
        SaddleSolver<double> solver = problem.CreateSolver(options);
        solver.SetStart(x, y);
        solver.Solve();
        return solver;
    }

    public static SolverOptions With(Method method, long iterations = 20_000) => new() { Method = method, Tolerance = 1e-9, MaxIterations = iterations };

    public static void AssertAt(this SaddleSolver<double> solver, params double[] expected)
    {
        using (solver)
        {
            Assert.True(solver.Result.Status == SolveStatus.Optimal, $"{solver.Method}: {solver.Result}");
            Assert.Equal(expected, [.. solver.X, .. solver.Y], (left, right) => Math.Abs(left - right) < 1e-7);
        }
    }
}
