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
        // No tuples or further helpers: the JIT stops inlining at a fixed number of locals, and a packed product comes close.
        ulong pair = Pair(ref indices, k);
        Vector128<T> lanes = Vector128
            .CreateScalarUnsafe(Unsafe.Add(ref source, typeof(TIndex) == typeof(ushort) ? (nuint)(ushort)pair : (uint)pair))
            .WithElement(1, Unsafe.Add(ref source, (nuint)(pair >> (8 * Unsafe.SizeOf<TIndex>()))));
        if (typeof(T) == typeof(double))
        {
            return lanes;
        }

        pair = Pair(ref indices, k + 2);
        return lanes
            .WithElement(2, Unsafe.Add(ref source, typeof(TIndex) == typeof(ushort) ? (nuint)(ushort)pair : (uint)pair))
            .WithElement(3, Unsafe.Add(ref source, (nuint)(pair >> (8 * Unsafe.SizeOf<TIndex>()))));
    }

    /// <summary>Two indices from one load, since loads are what bounds a sparse product. The first has the low bits.</summary>
    [MethodImpl(Compile.Inline)]
    private static ulong Pair<TIndex>(ref TIndex indices, int k)
    {
        ref byte bytes = ref Unsafe.As<TIndex, byte>(ref Unsafe.Add(ref indices, k));
        if (typeof(TIndex) == typeof(ushort))
        {
            uint narrow = Unsafe.ReadUnaligned<uint>(ref bytes);
            return BitConverter.IsLittleEndian ? narrow : BitOperations.RotateLeft(narrow, 16);
        }

        ulong wide = Unsafe.ReadUnaligned<ulong>(ref bytes);
        return BitConverter.IsLittleEndian ? wide : BitOperations.RotateLeft(wide, 32);
    }
}
