// Solves a changing game once a frame, within a budget of 1 ms, and reports the latencies and the garbage made.
using HpcSaddle.Embedding;
using HpcSaddle.Solvers;

const int Size = 64;
TimeSpan budget = TimeSpan.FromMilliseconds(1), slice = budget / 2;   // The rest is for the update and the slice's overrun.
var frames = new Frame[10_000];
var game = new DriftingGame(Size, seed: 1);
using MatrixGameSolver<double> solver = new MatrixGame<double>(game.Payoffs).CreateSolver();

// A solve and one frame, before the frames that count, let the JIT compile the solver.
solver.Solve();
FrameLoop.Run(game, solver, slice, frames.AsSpan(0, 1));

(int collections, long bytes) = (GC.CollectionCount(0), GC.GetAllocatedBytesForCurrentThread());
FrameLoop.Run(game, solver, slice, frames);
(collections, bytes) = (GC.CollectionCount(0) - collections, GC.GetAllocatedBytesForCurrentThread() - bytes);

double[] latencies = [.. frames.Select(frame => frame.Latency.TotalMicroseconds).Order()];
Console.WriteLine($"{frames.Length} frames of a {Size} x {Size} game");
Console.WriteLine($"Latency in microseconds: median {Percentile(50):F0}, 99% {Percentile(99):F0}, 99.9% {Percentile(99.9):F0}, worst {Percentile(100):F0}");
Console.WriteLine($"Frames over {budget.TotalMilliseconds} ms: {frames.Count(frame => frame.Latency > budget)}");
Console.WriteLine($"Frames certified optimal: {frames.Count(frame => frame.Result.Status == SolveStatus.Optimal)}; largest gap {frames.Max(frame => frame.Result.Gap):0.0e0}");
Console.WriteLine($"Garbage collections: {collections}; bytes allocated: {bytes}");

double Percentile(double percent) => latencies[(int)Math.Ceiling(percent / 100 * latencies.Length) - 1];
