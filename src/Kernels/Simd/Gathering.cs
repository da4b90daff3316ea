using System.Runtime.Intrinsics;

namespace HpcSaddle.Kernels;

/// <summary>
/// Builds a vector from indexed entries with plain loads, which beat the gather instructions on AMD processors and
/// exist everywhere. An index is a <see cref="ushort"/> or a nonnegative <see cref="int"/>.
/// </summary>
internal static class Gathering
{
    [MethodImpl(Compile.Inline)]
    public static T Entry<T, TIndex>(ref T source, ref TIndex indices, int k) => typeof(TIndex) == typeof(ushort)
        ? Unsafe.Add(ref source, (nuint)Unsafe.Add(ref Unsafe.As<TIndex, ushort>(ref indices), k))
        : Unsafe.Add(ref source, (nuint)Unsafe.Add(ref Unsafe.As<TIndex, uint>(ref indices), k));

    [MethodImpl(Compile.Inline)]
    public static Vector512<T> Into512<T, TIndex>(ref T source, ref TIndex indices) =>
        Into256(ref source, ref indices, 0).ToVector512Unsafe().WithUpper(Into256(ref source, ref indices, Vector256<T>.Count));

    [MethodImpl(Compile.Inline)]
    public static Vector<T> IntoNative<T, TIndex>(ref T source, ref TIndex indices) => Vector<byte>.Count switch
    {
        16 => Into128(ref source, ref indices, 0).AsVector(),
        32 => Into256(ref source, ref indices, 0).AsVector(),
        _ => Into512(ref source, ref indices).AsVector(),
    };

    [MethodImpl(Compile.Inline)]
    private static Vector256<T> Into256<T, TIndex>(ref T source, ref TIndex indices, int k) =>
        Into128(ref source, ref indices, k).ToVector256Unsafe().WithUpper(Into128(ref source, ref indices, k + Vector128<T>.Count));

    [MethodImpl(Compile.Inline)]
    private static Vector128<T> Into128<T, TIndex>(ref T source, ref TIndex indices, int k)
    {
        Vector128<T> lanes = Vector128.CreateScalarUnsafe(Entry(ref source, ref indices, k))
            .WithElement(1, Entry(ref source, ref indices, k + 1));
        return typeof(T) == typeof(double)
            ? lanes
            : lanes.WithElement(2, Entry(ref source, ref indices, k + 2)).WithElement(3, Entry(ref source, ref indices, k + 3));
    }
}
