namespace HpcSaddle.Solvers;

/// <summary>The bounds of the working set's rows or variables, arranged so that a step reads as little memory as it can.</summary>
internal sealed class SortedBounds<T>(int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _lower = new(capacity, zeroed: false), _upper = new(capacity, zeroed: false);
    private bool _lowerRepeats, _upperRepeats, _equal;
    private int _length;

    public Repeatable<T> Lower
    {
        [MethodImpl(Compile.Inline)]
        get => new(_lower[.._length], _lowerRepeats);
    }

    public Repeatable<T> Upper
    {
        [MethodImpl(Compile.Inline)]
        get => new((_equal ? _lower : _upper)[.._length], _upperRepeats);
    }

    /// <summary>Takes the bounds in the given order, less the offsets unless those are empty.</summary>
    [MethodImpl(Compile.Hot)]
    public void Gather<TOffset>(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<TOffset> offsets, ReadOnlySpan<int> order)
        where TOffset : unmanaged, IFloatingPointIeee754<TOffset>
    {
        _length = order.Length;
        Span<T> low = _lower[.._length], high = _upper[.._length];
        for (int k = 0; k < order.Length; k++)
        {
            double offset = offsets.IsEmpty ? 0 : offsets[order[k]].ToDouble();
            (low[k], high[k]) = ((lower[order[k]].ToDouble() - offset).To<T>(), (upper[order[k]].ToDouble() - offset).To<T>());
        }

        _lowerRepeats = Repeats(low);
        _upperRepeats = Repeats(high);
        _equal = HaveSameBits(low, high);

        static bool Repeats(ReadOnlySpan<T> bounds) => bounds.IsEmpty || HaveSameBits(bounds[1..], bounds[..^1]);
    }

    private static bool HaveSameBits(ReadOnlySpan<T> left, ReadOnlySpan<T> right) => typeof(T) == typeof(float)
        ? MemoryMarshal.Cast<T, int>(left).SequenceEqual(MemoryMarshal.Cast<T, int>(right))
        : MemoryMarshal.Cast<T, long>(left).SequenceEqual(MemoryMarshal.Cast<T, long>(right));
}
