using System.Runtime.Intrinsics;

namespace HpcSaddle.Kernels;

/// <summary>512-bit lanes, which <see cref="Vector{T}"/> does not reach unless the host opts in.</summary>
internal readonly struct Lanes512<T> : ILanes<Lanes512<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector512<T> _lanes;

    [MethodImpl(Compile.Inline)]
    private Lanes512(Vector512<T> lanes) => _lanes = lanes;

    public static int Count => Vector512<T>.Count;

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Load(ReadOnlySpan<T> source, nuint offset) =>
        new(Vector512.LoadUnsafe(ref MemoryMarshal.GetReference(source), offset));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> LoadSingles(ref float source) => new(typeof(T) == typeof(float)
        ? Vector512.LoadUnsafe(ref source).As<float, T>()
        : Vector512.WidenLower(Vector256.LoadUnsafe(ref source).ToVector512Unsafe()).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static void Store(Lanes512<T> value, Span<T> destination, nuint offset) =>
        value._lanes.StoreUnsafe(ref MemoryMarshal.GetReference(destination), offset);

    [MethodImpl(Compile.Inline)]
    public static nuint StoreGreater(Lanes512<T> value, Lanes512<T> bound, Span<T> destination, nuint offset) =>
        Horizontal.StoreGreater(value._lanes, bound._lanes, ref Unsafe.Add(ref MemoryMarshal.GetReference(destination), offset));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Gather<TIndex>(ref T source, ref TIndex indices)
        where TIndex : unmanaged => new(Gathering.Into512(ref source, ref indices));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator /(Lanes512<T> left, Lanes512<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> operator -(Lanes512<T> value) => new(-value._lanes);

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> left, Lanes512<T> right, Lanes512<T> addend) => new(typeof(T) == typeof(double)
        ? Vector512.MultiplyAddEstimate(left._lanes.As<T, double>(), right._lanes.As<T, double>(), addend._lanes.As<T, double>()).As<double, T>()
        : Vector512.MultiplyAddEstimate(left._lanes.As<T, float>(), right._lanes.As<T, float>(), addend._lanes.As<T, float>()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Min(Lanes512<T> bound, Lanes512<T> value) => new(Vector512.MinNative(bound._lanes, value._lanes));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Max(Lanes512<T> bound, Lanes512<T> value) => new(Vector512.MaxNative(bound._lanes, value._lanes));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> IfGreater(Lanes512<T> left, Lanes512<T> right, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.GreaterThan(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> IfEqual(Lanes512<T> left, Lanes512<T> right, Lanes512<T> then, Lanes512<T> otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Compile.Inline)]
    public static int CountGreater(Lanes512<T> left, Lanes512<T> right) =>
        BitOperations.PopCount(Vector512.GreaterThan(left._lanes, right._lanes).ExtractMostSignificantBits());

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Abs(Lanes512<T> value) => new(Vector512.Abs(value._lanes));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value._lanes));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> ShiftIntoExponent(Lanes512<T> value) => new(value._lanes << (typeof(T) == typeof(double) ? 52 : 23));

    [MethodImpl(Compile.Inline)]
    public static Lanes512<T> Log(Lanes512<T> value) => new(typeof(T) == typeof(double)
        ? Vector512.Log(value._lanes.As<T, double>()).As<double, T>()
        : Vector512.Log(value._lanes.As<T, float>()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static T Sum(Lanes512<T> value) => Vector512.Sum(value._lanes);

    [MethodImpl(Compile.Inline)]
    public static T Largest(Lanes512<T> value) => Horizontal.Largest(value._lanes);

    [MethodImpl(Compile.Inline)]
    public static T Lane(Lanes512<T> value, int index) => value._lanes.GetElement(index);
}
