[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace HpcSaddle.Testing;

internal static class Allocation
{
    /// <summary>Bytes that this thread allocates in one call of <paramref name="action"/>.</summary>
    public static long Of(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>Asserts that a call allocates nothing, once a first call has let the runtime load its types.</summary>
    public static void AssertNone(Action action)
    {
        action();
        Assert.Equal(0, Of(action));
    }
}
