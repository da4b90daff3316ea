using System.Runtime.Intrinsics.X86;

namespace HpcSaddle.Kernels;

/// <summary>Hints to the processor's caches. They never change a result.</summary>
internal static class Cache
{
    /// <summary>The hardware's own prefetcher stops at the end of each page.</summary>
    private const int PageBytes = 4096;

    /// <summary>Asks for the line two pages past an entry, for a loop that streams from memory.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe void ReadAhead<T>(ReadOnlySpan<T> source, nuint offset)
        where T : unmanaged
    {
        if (Sse.IsSupported)
        {
            // A prefetch never faults, so neither the span's end nor a moving collection matters.
            Sse.Prefetch0((byte*)Unsafe.AsPointer(ref Unsafe.Add(ref MemoryMarshal.GetReference(source), offset)) + (2 * PageBytes));
        }
    }
}
