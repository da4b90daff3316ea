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
        _lowerRepeats = _upperRepeats = _equal = true;
        Span<T> low = _lower, high = _upper;
        for (int k = 0; k < order.Length; k++)
        {
            double offset = offsets.IsEmpty ? 0 : offsets[order[k]].ToDouble();
            (low[k], high[k]) = ((lower[order[k]].ToDouble() - offset).To<T>(), (upper[order[k]].ToDouble() - offset).To<T>());
            _lowerRepeats &= low[k] == low[0];
            _upperRepeats &= high[k] == high[0];
            _equal &= low[k] == high[k];
        }
    }
}
