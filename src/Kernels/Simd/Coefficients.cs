namespace HpcSaddle.Kernels;

/// <summary>A coefficient for each entry of a vector: either one number for all of them, or a span. The default is 0.</summary>
internal readonly ref struct Coefficients<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _each;
    private readonly T _all;

    /// <summary>Stands for the span, or for the number if the span is empty.</summary>
    [MethodImpl(Compile.Inline)]
    public Coefficients(ReadOnlySpan<T> each, T all)
    {
        _each = each;
        _all = all;
    }

    /// <summary>Whether it is one number for all entries.</summary>
    public bool IsUniform => _each.IsEmpty;

    public T this[int index] => _each.IsEmpty ? _all : _each[index];

    [MethodImpl(Compile.Inline)]
    public static implicit operator Coefficients<T>(T all) => new(default, all);

    [MethodImpl(Compile.Inline)]
    public static implicit operator Coefficients<T>(ReadOnlySpan<T> each) => new(each, T.Zero);

    [MethodImpl(Compile.Inline)]
    public V At<V>(nuint i)
        where V : struct, ILanes<V, T> => _each.IsEmpty ? V.Broadcast(_all) : V.Load(_each, i);

    /// <summary>Makes sure that <see cref="At"/> stays in bounds for a vector of this length.</summary>
    [MethodImpl(Compile.Inline)]
    public void Check(int length)
    {
        if (!_each.IsEmpty)
        {
            Guard.Length(_each, length, "coefficients");
        }
    }
}
