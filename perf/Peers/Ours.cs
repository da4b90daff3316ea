using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

internal static class Ours
{
    /// <summary>Times creating a solver, solving, and disposing of it.</summary>
    public static Outcome Solve<T>(Func<Solver<T>> create)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        SolveResult result = default;
        double seconds = Timing.Seconds(() =>
        {
            using Solver<T> solver = create();
            result = solver.Solve();
        });
        return new(result.Status == SolveStatus.Optimal, seconds, result.Objective, result.Iterations);
    }

    /// <summary>
    /// A run that took under half a second is repeated, and the fastest of three counts. Peers get the same. A collection before
    /// each lets managed code use its pages again, as native code does, since a fresh page can cost more than a small solve.
    /// </summary>
    public static Outcome Steady(Func<Outcome> run)
    {
        return Once() is var first && first.Seconds > 0.5 ? first : new[] { first, Once(), Once() }.MinBy(outcome => outcome.Seconds)!;

        Outcome Once()
        {
            GC.Collect();
            return run();
        }
    }
}
