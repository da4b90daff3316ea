using HpcSaddle.Kernels;
using HpcSaddle.Peers;

namespace HpcSaddle.Micro;

/// <summary>A table of speed-ups from one short run.</summary>
internal static class Ratios
{
    /// <summary>
    /// Words choose the contests whose names contain them ("all" chooses every one), and numbers choose the lengths. The
    /// default is the contests with a target, at lengths from 1,000 to 1,000,000.
    /// </summary>
    public static int Print(string[] arguments)
    {
        int[] lengths = [.. arguments.Select(word => int.TryParse(word, out int length) ? length : 0).Where(length => length > 0)];
        string[] words = [.. arguments.Where(word => !int.TryParse(word, out _))];
        Contest[] contests = words.Length == 0
            ? Contests.Targets
            : [.. Contests.All.Where(contest => words.Any(word => word == "all" || contest.Name.Contains(word, StringComparison.Ordinal)))];
        Console.WriteLine($"One thread, double, {Simd.VectorBits}-bit vectors; times in ns an entry.");
        Console.WriteLine($"{"contest",-20}{"length",10}{"kernel",10}{"rival",10}{"speed-up",10}");
        foreach (Contest contest in contests)
        {
            foreach (int length in lengths.Length > 0 ? lengths : [1000, 10_000, 100_000, 1_000_000])
            {
                Data data = contest.Prepare(length);

                // Short calls are grouped, so that the timer can size its batches.
                int calls = Math.Max(1, 10_000 / length);
                Action Repeat(Action<Data> side) => () =>
                {
                    for (int call = 0; call < calls; call++)
                    {
                        side(data.Next());
                    }
                };
                double[] times = [.. Timing.Best(Repeat(contest.Kernel), Repeat(contest.Rival)).Select(seconds => 1e9 * seconds / calls / length)];
                Console.WriteLine($"{contest.Name,-20}{length,10}{times[0],10:F3}{times[1],10:F3}{times[1] / times[0],10:F2}");
            }
        }

        return contests.Length > 0 ? 0 : 2;
    }
}
