using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

internal static class Unchecked
{
    /// <summary>An item without a bounds check, for indices that come from a validated matrix.</summary>
    [MethodImpl(Compile.Inline)]
    public static ref TItem At<TItem>(this ReadOnlySpan<TItem> items, int index) =>
        ref Unsafe.Add(ref MemoryMarshal.GetReference(items), (uint)index);
}
