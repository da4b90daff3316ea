namespace HpcSaddle.Kernels;

/// <summary>
/// A register of <typeparamref name="T"/> values. A kernel is written once against this interface, and the JIT
/// compiles it for each width.
/// </summary>
internal interface ILanes<V, T>
    where V : struct, ILanes<V, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract V Broadcast(T value);

    /// <summary>Loads without a bounds check.</summary>
    static abstract V Load(ReadOnlySpan<T> source, nuint offset);

    /// <summary>Loads floats into lanes of either precision, without a bounds check.</summary>
    static abstract V LoadSingles(ref float source);

    /// <summary>Stores without a bounds check.</summary>
    static abstract void Store(V value, Span<T> destination, nuint offset);

    /// <summary>
    /// Stores the lanes that exceed the bound side by side and returns their number. It may overwrite all
    /// <see cref="Count"/> entries from the offset, without a bounds check.
    /// </summary>
    static abstract nuint StoreGreater(V value, V bound, Span<T> destination, nuint offset);

    /// <summary>Lane k is <c>source[indices[k]]</c>, without a bounds check.</summary>
    static abstract V Gather<TIndex>(ref T source, ref TIndex indices)
        where TIndex : unmanaged;

    static abstract V operator +(V left, V right);

    static abstract V operator -(V left, V right);

    static abstract V operator *(V left, V right);

    static abstract V operator /(V left, V right);

    static abstract V operator -(V value);

    /// <summary><c>left * right + addend</c>, fused where the hardware can.</summary>
    static abstract V MultiplyAdd(V left, V right, V addend);

    /// <summary>The smaller value. NaN in <paramref name="value"/> passes through; NaN in the bound may not.</summary>
    static abstract V Min(V bound, V value);

    /// <summary>The larger value. NaN in <paramref name="value"/> passes through; NaN in the bound may not.</summary>
    static abstract V Max(V bound, V value);

    /// <summary><c>left &gt; right ? then : otherwise</c>, so NaN chooses <paramref name="otherwise"/>.</summary>
    static abstract V IfGreater(V left, V right, V then, V otherwise);

    /// <summary><c>left == right ? then : otherwise</c>, so NaN chooses <paramref name="otherwise"/>.</summary>
    static abstract V IfEqual(V left, V right, V then, V otherwise);

    /// <summary>The number of lanes in which <c>left &gt; right</c>.</summary>
    static abstract int CountGreater(V left, V right);

    static abstract V Abs(V value);

    static abstract V Sqrt(V value);

    /// <summary>Shifts the lowest bits of each lane into its exponent, which gives a power of two.</summary>
    static abstract V ShiftIntoExponent(V value);

    static abstract V Log(V value);

    static abstract T Sum(V value);

    /// <summary>The largest lane, and NaN if any is NaN.</summary>
    static abstract T Largest(V value);

    static abstract T Lane(V value, int index);
}
