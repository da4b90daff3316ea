using System.Runtime.Intrinsics;

namespace HpcSaddle.Kernels;

/// <summary>Lanes as wide as <see cref="Vector{T}"/>: 256 bits with AVX2, 128 with SSE or Arm.</summary>
internal readonly struct LanesNative<T> : ILanes<LanesNative<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Vector<T> _lanes;

    [MethodImpl(Compile.Inline)]
    private LanesNative(Vector<T> lanes) => _lanes = lanes;

    public static int Count => Vector<T>.Count;

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Broadcast(T value) => new(Vector.Create(value));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Load(ReadOnlySpan<T> source, nuint offset) =>
        new(Vector.LoadUnsafe(ref MemoryMarshal.GetReference(source), offset));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> LoadSingles(ref float source) => new(typeof(T) == typeof(float)
        ? Vector.LoadUnsafe(ref source).As<float, T>()
        : Vector.WidenLower(Vector<byte>.Count switch
        {
            16 => Vector128.CreateScalarUnsafe(Unsafe.ReadUnaligned<double>(ref Unsafe.As<float, byte>(ref source))).AsSingle().AsVector(),
            32 => Vector128.LoadUnsafe(ref source).ToVector256Unsafe().AsVector(),
            _ => Vector256.LoadUnsafe(ref source).ToVector512Unsafe().AsVector(),
        }).As<double, T>());

    [MethodImpl(Compile.Inline)]
    public static void Store(LanesNative<T> value, Span<T> destination, nuint offset) =>
        value._lanes.StoreUnsafe(ref MemoryMarshal.GetReference(destination), offset);

    [MethodImpl(Compile.Inline)]
    public static nuint StoreGreater(LanesNative<T> value, LanesNative<T> bound, Span<T> destination, nuint offset) =>
        Horizontal.StoreGreater(value._lanes, bound._lanes, ref Unsafe.Add(ref MemoryMarshal.GetReference(destination), offset));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Gather<TIndex>(ref T source, ref TIndex indices)
        where TIndex : unmanaged => new(Gathering.IntoNative(ref source, ref indices));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> operator +(LanesNative<T> left, LanesNative<T> right) => new(left._lanes + right._lanes);

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> operator -(LanesNative<T> left, LanesNative<T> right) => new(left._lanes - right._lanes);

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> operator *(LanesNative<T> left, LanesNative<T> right) => new(left._lanes * right._lanes);

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> operator /(LanesNative<T> left, LanesNative<T> right) => new(left._lanes / right._lanes);

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> operator -(LanesNative<T> value) => new(-value._lanes);

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> MultiplyAdd(LanesNative<T> left, LanesNative<T> right, LanesNative<T> addend) => new(typeof(T) == typeof(double)
        ? Vector.MultiplyAddEstimate(left._lanes.As<T, double>(), right._lanes.As<T, double>(), addend._lanes.As<T, double>()).As<double, T>()
        : Vector.MultiplyAddEstimate(left._lanes.As<T, float>(), right._lanes.As<T, float>(), addend._lanes.As<T, float>()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Min(LanesNative<T> bound, LanesNative<T> value) => new(Vector.MinNative(bound._lanes, value._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Max(LanesNative<T> bound, LanesNative<T> value) => new(Vector.MaxNative(bound._lanes, value._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> IfGreater(LanesNative<T> left, LanesNative<T> right, LanesNative<T> then, LanesNative<T> otherwise) =>
        new(Vector.ConditionalSelect(Vector.GreaterThan(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> IfEqual(LanesNative<T> left, LanesNative<T> right, LanesNative<T> then, LanesNative<T> otherwise) =>
        new(Vector.ConditionalSelect(Vector.Equals(left._lanes, right._lanes), then._lanes, otherwise._lanes));

    [MethodImpl(Compile.Inline)]
    public static int CountGreater(LanesNative<T> left, LanesNative<T> right) => Vector.CountWhereAllBitsSet(Vector.GreaterThan(left._lanes, right._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Abs(LanesNative<T> value) => new(Vector.Abs(value._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Sqrt(LanesNative<T> value) => new(Vector.SquareRoot(value._lanes));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> ShiftIntoExponent(LanesNative<T> value) => new(value._lanes << (typeof(T) == typeof(double) ? 52 : 23));

    [MethodImpl(Compile.Inline)]
    public static LanesNative<T> Log(LanesNative<T> value) => new(typeof(T) == typeof(double)
        ? Vector.Log(value._lanes.As<T, double>()).As<double, T>()
        : Vector.Log(value._lanes.As<T, float>()).As<float, T>());

    [MethodImpl(Compile.Inline)]
    public static T Sum(LanesNative<T> value) => Vector.Sum(value._lanes);

    [MethodImpl(Compile.Inline)]
    public static T Largest(LanesNative<T> value) => Horizontal.Largest(value._lanes);

    [MethodImpl(Compile.Inline)]
    public static T Lane(LanesNative<T> value, int index) => value._lanes.GetElement(index);
}
