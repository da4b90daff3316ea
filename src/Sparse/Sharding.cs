using System.Runtime.Intrinsics.X86;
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

    // About what a core's own caches hold, and what it pays to fetch for each entry that a thread multiplies.
    private const int CacheLine = 64, MostFetched = 2 << 20, FetchedPerEntry = 16;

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

    /// <summary>
    /// Before a thread's first shard, asks for all of the vector that it will gather from. Other cores have just written much of
    /// it, and its lines come several times faster in order than one miss at a time.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static unsafe void Prefetch<T>(ReadOnlySpan<T> x, ReadOnlySpan<int> starts, int shard, int shards, int threads)
        where T : unmanaged
    {
        long bytes = (long)x.Length * sizeof(T), worthwhile = (long)FetchedPerEntry * (starts[^1] - starts[0]) / Math.Min(threads, shards);
        if (!Sse.IsSupported || shard * threads % shards >= threads || bytes > Math.Min(MostFetched, worthwhile))
        {
            return;
        }

        fixed (T* first = x)
        {
            for (long offset = 0; offset < bytes; offset += CacheLine)
            {
                Sse.Prefetch1((byte*)first + offset);
            }
        }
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
