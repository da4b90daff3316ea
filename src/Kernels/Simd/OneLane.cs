using System.Runtime.Intrinsics;

namespace HpcSaddle.Kernels;

/// <summary>A single lane: runs the tail of every loop, and all of it on hardware without vectors.</summary>
internal readonly struct OneLane<T> : ILanes<OneLane<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T _value;

    [MethodImpl(Compile.Inline)]
    private OneLane(T value) => _value = value;

    public static int Count => 1;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Broadcast(T value) => new(value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Load(ReadOnlySpan<T> source, nuint offset) =>
        new(Unsafe.Add(ref MemoryMarshal.GetReference(source), offset));

    [MethodImpl(Compile.Inline)]
    public static void Store(OneLane<T> value, Span<T> destination, nuint offset) =>
        Unsafe.Add(ref MemoryMarshal.GetReference(destination), offset) = value._value;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Gather<TIndex>(ref T source, ref TIndex indices)
        where TIndex : unmanaged => new(Gathering.Entry(ref source, ref indices, 0));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> operator +(OneLane<T> left, OneLane<T> right) => new(left._value + right._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> operator -(OneLane<T> left, OneLane<T> right) => new(left._value - right._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> operator *(OneLane<T> left, OneLane<T> right) => new(left._value * right._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> operator /(OneLane<T> left, OneLane<T> right) => new(left._value / right._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> operator -(OneLane<T> value) => new(-value._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> MultiplyAdd(OneLane<T> left, OneLane<T> right, OneLane<T> addend) =>
        new(T.MultiplyAddEstimate(left._value, right._value, addend._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Min(OneLane<T> bound, OneLane<T> value) => new(Vector128.IsHardwareAccelerated && Vector128<T>.IsSupported
        ? Vector128.MinNative(Vector128.CreateScalarUnsafe(bound._value), Vector128.CreateScalarUnsafe(value._value)).ToScalar()
        : bound._value < value._value ? bound._value : value._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Max(OneLane<T> bound, OneLane<T> value) => new(Vector128.IsHardwareAccelerated && Vector128<T>.IsSupported
        ? Vector128.MaxNative(Vector128.CreateScalarUnsafe(bound._value), Vector128.CreateScalarUnsafe(value._value)).ToScalar()
        : bound._value > value._value ? bound._value : value._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> IfGreater(OneLane<T> left, OneLane<T> right, OneLane<T> then, OneLane<T> otherwise) =>
        left._value > right._value ? then : otherwise;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> IfEqual(OneLane<T> left, OneLane<T> right, OneLane<T> then, OneLane<T> otherwise) =>
        left._value == right._value ? then : otherwise;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Abs(OneLane<T> value) => new(T.Abs(value._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Sqrt(OneLane<T> value) => new(T.Sqrt(value._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Exp(OneLane<T> value) => new(T.Exp(value._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Log(OneLane<T> value) => new(T.Log(value._value));

    [MethodImpl(Compile.Inline)]
    public static T Sum(OneLane<T> value) => value._value;

    [MethodImpl(Compile.Inline)]
    public static T Lane(OneLane<T> value, int index) => value._value;
}
