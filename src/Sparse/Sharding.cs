using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Cuts rows or slices into shards of equal work. Each result is summed by one shard in a fixed order, so the cut may
/// follow the thread count without changing a bit.
/// </summary>
internal static class Sharding
{
    private const int MinShardEntries = 16384;
    private const int ShardsPerThread = 4;

    /// <summary>The number of shards for items whose entries begin at <paramref name="starts"/>.</summary>
    public static int Count(ReadOnlySpan<int> starts, WorkerTeam? team)
    {
        if (team is null || team.Threads == 1)
        {
            return 1;
        }

        int affordable = Math.Max(1, (starts[^1] - starts[0]) / MinShardEntries);
        return affordable < team.Threads ? affordable : team.Threads * Math.Min(ShardsPerThread, affordable / team.Threads);
    }

    /// <summary>The first item of a shard. An item costs its entries and <paramref name="itemCost"/> more.</summary>
    [MethodImpl(Compile.Hot)]
    public static int Start(ReadOnlySpan<int> starts, int shard, int shards, long itemCost = 4)
    {
        int low = 0, high = starts.Length - 1;
        if (shard == 0 || shard == shards)
        {
            return shard == 0 ? low : high;
        }

        long target = (starts[high] - starts[0] + (itemCost * high)) * shard / shards;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = starts[middle] - starts[0] + (itemCost * middle) < target ? (middle + 1, high) : (low, middle);
        }

        return low;
    }
}
