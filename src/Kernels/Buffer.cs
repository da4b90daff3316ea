namespace HpcSaddle.Kernels;

/// <summary>
/// A vector that starts on a cache line, inside a pinned managed array. A span of it stays valid for as long as
/// anyone holds one. One of a few cache lines is a plain array, since pinning it would cost more than alignment saves.
/// </summary>
internal readonly struct Buffer<T>
    where T : unmanaged
{
    private const int CacheLine = 64;

    private readonly T[] _array;
    private readonly int _offset;

    /// <summary>Without zeroing, which is for large arrays that are written before they are read, no page is touched yet.</summary>
    public unsafe Buffer(int length, bool zeroed = true, [CallerArgumentExpression(nameof(length))] string name = "")
    {
        Length = length;
        if (length <= 4 * CacheLine / sizeof(T))
        {
            _array = new T[length];
            return;
        }

        int padded = Guard.Fits(length, name) + (CacheLine / sizeof(T));
        _array = zeroed ? GC.AllocateArray<T>(padded, pinned: true) : GC.AllocateUninitializedArray<T>(padded, pinned: true);
        nuint address = (nuint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(_array));
        _offset = (int)((CacheLine - (address % CacheLine)) % CacheLine) / sizeof(T);
    }

    public Buffer(ReadOnlySpan<T> values)
        : this(values.Length, zeroed: false) => values.CopyTo(Span);

    public int Length { get; }

    public Span<T> Span
    {
        [MethodImpl(Compile.Inline)]
        get => new(_array, _offset, Length);
    }

    public ref T this[int index]
    {
        [MethodImpl(Compile.Inline)]
        get => ref Span[index];
    }

    [MethodImpl(Compile.Inline)]
    public static implicit operator Span<T>(Buffer<T> buffer) => buffer.Span;

    [MethodImpl(Compile.Inline)]
    public static implicit operator ReadOnlySpan<T>(Buffer<T> buffer) => buffer.Span;

    /// <summary>Lets <c>buffer[a..b]</c> give a span.</summary>
    [MethodImpl(Compile.Inline)]
    public Span<T> Slice(int start, int length) => Span.Slice(start, length);
}
