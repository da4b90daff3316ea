using System.Numerics;

namespace HpcSaddle.Testing;

/// <summary>A copy of some numbers that ends at a guard page. Unlike a span, a lambda can capture it. It lasts until its slot is reused.</summary>
internal sealed class Guarded<T>
    where T : unmanaged, INumberBase<T>
{
    private readonly int _slot, _length;

    public Guarded(int slot, double[] values)
    {
        _slot = slot;
        _length = values.Length;
        values.Select(T.CreateChecked).ToArray().CopyTo(Span);
    }

    public Span<T> Span => GuardedMemory.Slot<T>(_slot, _length);

    public static implicit operator Span<T>(Guarded<T> guarded) => guarded.Span;

    public static implicit operator ReadOnlySpan<T>(Guarded<T> guarded) => guarded.Span;

    public T[] ToArray() => Span.ToArray();
}
