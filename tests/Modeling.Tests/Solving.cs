using HpcSaddle.Solvers;

namespace HpcSaddle.Modeling.Tests;

internal static class Solving
{
    public static SolverOptions Tight { get; } = new() { Tolerance = 1e-9, MaxIterations = 400_000 };

    /// <summary>A solver that has found the optimum.</summary>
    public static ModelSolver Solved(this Model model, SolverOptions options = null)
    {
        ModelSolver solver = model.CreateSolver(options ?? Tight);
        SolveResult result = solver.Solve();
        Assert.True(result.Status == SolveStatus.Optimal, $"{result}\n{solver.Cause}\n{model}\n{model.Explain()}");
        return solver;
    }

    public static double Optimum(this Model model, SolverOptions options = null)
    {
        using ModelSolver solver = model.Solved(options);
        return solver.Result.Objective;
    }

    public static void Close(IEnumerable<double> expected, ReadOnlySpan<double> actual, double tolerance, object context = null)
    {
        double[] wanted = [.. expected], found = [.. actual];
        Assert.True(
            wanted.Length == found.Length && wanted.Zip(found).All(pair => Math.Abs(pair.First - pair.Second) <= tolerance * (1 + Math.Abs(pair.First))),
            $"expected {string.Join(' ', wanted)}\nbut found {string.Join(' ', found)}\n{context}");
    }

    public static void Close(double expected, double actual, double tolerance, object context = null) => Close([expected], [actual], tolerance, context);
}
