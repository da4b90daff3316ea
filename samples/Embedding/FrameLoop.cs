using System.Diagnostics;
using HpcSaddle.Solvers;

namespace HpcSaddle.Embedding;

/// <summary>What a frame cost, and how good its strategies were.</summary>
internal readonly record struct Frame(TimeSpan Latency, SolveResult Result);

internal static class FrameLoop
{
    /// <summary>Keeps a solver up with a changing game, giving it one slice of time a frame. It allocates nothing.</summary>
    public static void Run(DriftingGame game, MatrixGameSolver<double> solver, TimeSpan slice, Span<Frame> frames)
    {
        for (int frame = 0; frame < frames.Length; frame++)
        {
            game.MoveTo(frame + 1);

            long start = Stopwatch.GetTimestamp();
            solver.UpdatePayoffs(game.Payoffs);
            SolveResult result = solver.Advance(slice);
            frames[frame] = new(Stopwatch.GetElapsedTime(start), result);

            // An application would play solver.RowStrategy here. If the slice ran out, it is still within result.Gap of the best.
        }
    }
}
