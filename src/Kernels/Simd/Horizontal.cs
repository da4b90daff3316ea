using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcSaddle.Kernels;

/// <summary>The operations that move values between the lanes of one register.</summary>
internal static class Horizontal
{
    /// <summary>For each mask of four lanes, the numbers of its set lanes, one to a hexadecimal digit from the right.</summary>
    private static ReadOnlySpan<ushort> SetLanes =>
        [0, 0, 0x1, 0x10, 0x2, 0x20, 0x21, 0x210, 0x3, 0x30, 0x31, 0x310, 0x32, 0x320, 0x321, 0x3210];

    [MethodImpl(Compile.Inline)]
    public static T Largest<T>(Vector512<T> lanes)
        where T : unmanaged, IFloatingPointIeee754<T> => Largest(Vector256.Max(lanes.GetLower(), lanes.GetUpper()));

    [MethodImpl(Compile.Inline)]
    public static T Largest<T>(Vector<T> lanes)
        where T : unmanaged, IFloatingPointIeee754<T> => Vector<byte>.Count switch
        {
            16 => Largest(lanes.AsVector128()),
            32 => Largest(lanes.AsVector256()),
            _ => Largest(lanes.AsVector512()),
        };

    [MethodImpl(Compile.Inline)]
    public static nuint StoreGreater<T>(Vector512<T> lanes, Vector512<T> bound, ref T destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!Avx512F.IsSupported)
        {
            return StoreChosen(lanes, Vector512.GreaterThan(lanes, bound).ExtractMostSignificantBits(), ref destination);
        }

        // Compressing in the register and storing it whole is far faster than the compressing store on AMD processors.
        if (typeof(T) == typeof(double))
        {
            Avx512F.Compress(Vector512<double>.Zero, Vector512.GreaterThan(lanes.AsDouble(), bound.AsDouble()), lanes.AsDouble()).As<double, T>().StoreUnsafe(ref destination);
        }
        else
        {
            Avx512F.Compress(Vector512<float>.Zero, Vector512.GreaterThan(lanes.AsSingle(), bound.AsSingle()), lanes.AsSingle()).As<float, T>().StoreUnsafe(ref destination);
        }

        return (nuint)BitOperations.PopCount(Vector512.GreaterThan(lanes, bound).ExtractMostSignificantBits());
    }

    [MethodImpl(Compile.Inline)]
    public static nuint StoreGreater<T>(Vector<T> lanes, Vector<T> bound, ref T destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Vector<byte>.Count == 64)
        {
            return StoreGreater(lanes.AsVector512(), bound.AsVector512(), ref destination);
        }

        if (Vector<byte>.Count == 16)
        {
            return StoreChosen(lanes, Vector128.GreaterThan(lanes.AsVector128(), bound.AsVector128()).ExtractMostSignificantBits(), ref destination);
        }

        // A double counts as two floats, so one table serves both types.
        uint mask = Vector256.GreaterThan(lanes.AsVector256(), bound.AsVector256()).AsSingle().ExtractMostSignificantBits();
        uint digits = SetLanes[(int)(mask & 15)] | ((SetLanes[(int)((mask >> 4) & 15)] + 0x4444u) << (4 * BitOperations.PopCount(mask & 15)));
        Vector256<uint> order = Avx2.ShiftRightLogicalVariable(Vector256.Create(digits), Vector256.Create(0u, 4, 8, 12, 16, 20, 24, 28));
        Avx2.PermuteVar8x32(lanes.AsVector256().AsUInt32(), order).As<uint, T>().StoreUnsafe(ref destination);
        return (nuint)BitOperations.PopCount(mask) >> (typeof(T) == typeof(double) ? 1 : 0);
    }

    [MethodImpl(Compile.Inline)]
    private static nuint StoreChosen<TLanes, T>(TLanes lanes, ulong mask, ref T destination)
    {
        nuint count = 0;
        for (int k = 0; k < Unsafe.SizeOf<TLanes>() / Unsafe.SizeOf<T>(); k++)
        {
            Unsafe.Add(ref destination, count) = Unsafe.Add(ref Unsafe.As<TLanes, T>(ref lanes), k);
            count += (nuint)(mask >> k) & 1;
        }

        return count;
    }

    [MethodImpl(Compile.Inline)]
    private static T Largest<T>(Vector256<T> lanes)
        where T : unmanaged, IFloatingPointIeee754<T> => Largest(Vector128.Max(lanes.GetLower(), lanes.GetUpper()));

    [MethodImpl(Compile.Inline)]
    private static T Largest<T>(Vector128<T> lanes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        lanes = Vector128.Max(lanes, Vector128.Shuffle(lanes.AsDouble(), Vector128.Create(1L, 0)).As<double, T>());
        return typeof(T) == typeof(double) ? lanes.ToScalar() : T.Max(lanes.ToScalar(), lanes.GetElement(1));
    }
}
