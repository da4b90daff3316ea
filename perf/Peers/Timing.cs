using System.Diagnostics;

namespace HpcSaddle.Peers;

internal static class Timing
{
    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>
    /// Seconds per call for each rival: the best of several batches, taken in turns so that a disturbance hits all alike.
    /// </summary>
    public static double[] Best(params Action[] rivals)
    {
        const double BatchSeconds = 0.01;
        int[] calls = [.. rivals.Select(rival => (int)Math.Clamp(BatchSeconds / Math.Min(Seconds(rival), Seconds(rival)), 1, 100_000))];
        double[] best = [.. rivals.Select(_ => double.PositiveInfinity)];
        for (int round = 0; round < 7; round++)
        {
            for (int k = 0; k < rivals.Length; k++)
            {
                double seconds = Seconds(() =>
                {
                    for (int call = 0; call < calls[k]; call++)
                    {
                        rivals[k]();
                    }
                });
                best[k] = Math.Min(best[k], seconds / calls[k]);
            }
        }

        return best;
    }
}
