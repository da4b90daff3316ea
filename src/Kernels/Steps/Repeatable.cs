namespace HpcSaddle.Kernels;

/// <summary>
/// A vector that may be known to repeat one value, as bounds mostly do. Every load then comes from its first cache line,
/// which saves a stream from memory at no branch.
/// </summary>
internal readonly ref struct Repeatable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly nuint _mask;

    public Repeatable(ReadOnlySpan<T> values, bool repeats = false)
    {
        Values = values;
        _mask = repeats ? 0 : nuint.MaxValue;
    }

    public ReadOnlySpan<T> Values { get; }

    [MethodImpl(Compile.Inline)]
    public V Load<V>(nuint i)
        where V : struct, ILanes<V, T> => V.Load(Values, i & _mask);
}
