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

    /// <summary>Choices go through a vector register where there is one, since a branch on the data mispredicts.</summary>
    private static bool HasRegisters
    {
        [MethodImpl(Compile.Inline)]
        get => Vector128.IsHardwareAccelerated && Vector128<T>.IsSupported;
    }

    private Vector128<T> Register
    {
        [MethodImpl(Compile.Inline)]
        get => Vector128.CreateScalarUnsafe(_value);
    }

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Broadcast(T value) => new(value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Load(ReadOnlySpan<T> source, nuint offset) =>
        new(Unsafe.Add(ref MemoryMarshal.GetReference(source), offset));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> LoadSingles(ref float source) => new(T.CreateTruncating(source));

    [MethodImpl(Compile.Inline)]
    public static void Store(OneLane<T> value, Span<T> destination, nuint offset) =>
        Unsafe.Add(ref MemoryMarshal.GetReference(destination), offset) = value._value;

    [MethodImpl(Compile.Inline)]
    public static nuint StoreGreater(OneLane<T> value, OneLane<T> bound, Span<T> destination, nuint offset)
    {
        Store(value, destination, offset);
        return value._value > bound._value ? 1u : 0u;
    }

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
    public static OneLane<T> Min(OneLane<T> bound, OneLane<T> value) => new(HasRegisters
        ? Vector128.MinNative(bound.Register, value.Register).ToScalar()
        : bound._value < value._value ? bound._value : value._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Max(OneLane<T> bound, OneLane<T> value) => new(HasRegisters
        ? Vector128.MaxNative(bound.Register, value.Register).ToScalar()
        : bound._value > value._value ? bound._value : value._value);

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> IfGreater(OneLane<T> left, OneLane<T> right, OneLane<T> then, OneLane<T> otherwise) =>
        HasRegisters ? Select(Vector128.GreaterThan(left.Register, right.Register), then, otherwise) : left._value > right._value ? then : otherwise;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> IfEqual(OneLane<T> left, OneLane<T> right, OneLane<T> then, OneLane<T> otherwise) =>
        HasRegisters ? Select(Vector128.Equals(left.Register, right.Register), then, otherwise) : left._value == right._value ? then : otherwise;

    [MethodImpl(Compile.Inline)]
    public static int CountGreater(OneLane<T> left, OneLane<T> right) => left._value > right._value ? 1 : 0;

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Abs(OneLane<T> value) => new(T.Abs(value._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Sqrt(OneLane<T> value) => new(T.Sqrt(value._value));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> ShiftIntoExponent(OneLane<T> value) => new(typeof(T) == typeof(double)
        ? Unsafe.BitCast<long, T>(Unsafe.BitCast<T, long>(value._value) << 52)
        : Unsafe.BitCast<int, T>(Unsafe.BitCast<T, int>(value._value) << 23));

    [MethodImpl(Compile.Inline)]
    public static OneLane<T> Log(OneLane<T> value) => new(T.Log(value._value));

    [MethodImpl(Compile.Inline)]
    public static T Sum(OneLane<T> value) => value._value;

    [MethodImpl(Compile.Inline)]
    public static T Largest(OneLane<T> value) => value._value;

    [MethodImpl(Compile.Inline)]
    public static T Lane(OneLane<T> value, int index) => value._value;

    [MethodImpl(Compile.Inline)]
    private static OneLane<T> Select(Vector128<T> mask, OneLane<T> then, OneLane<T> otherwise) =>
        new(Vector128.ConditionalSelect(mask, then.Register, otherwise.Register).ToScalar());
}
