using System.Runtime.Intrinsics;

namespace HpcSaddle.Kernels;

/// <summary>The vector width that the kernels use in this process.</summary>
public static class Simd
{
    /// <summary>The width in bits: 512, 256, 128, or 0 without vector hardware.</summary>
    public static int VectorBits
    {
        [MethodImpl(Compile.Inline)]
        get => Vector512.IsHardwareAccelerated ? 512 : Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;
    }

    /// <summary>The number of lanes that <see cref="Dispatch"/> chooses.</summary>
    [MethodImpl(Compile.Inline)]
    internal static int LaneCount<T>()
        where T : unmanaged => IsVectorised<T>() ? VectorBits / (8 * Unsafe.SizeOf<T>()) : 1;

    /// <summary>Runs a kernel on the widest lanes. This is the one place where the width is chosen.</summary>
    [MethodImpl(Compile.Inline)]
    internal static void Dispatch<T, TKernel>(scoped ref TKernel kernel)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : IWide<T>, allows ref struct
    {
        if (!IsVectorised<T>())
        {
            kernel.Run<OneLane<T>>();
        }
        else if (Vector512.IsHardwareAccelerated)
        {
            kernel.Run<Lanes512<T>>();
        }
        else
        {
            kernel.Run<LanesNative<T>>();
        }
    }

    [MethodImpl(Compile.Inline)]
    private static bool IsVectorised<T>() =>
        Vector.IsHardwareAccelerated && (typeof(T) == typeof(double) || typeof(T) == typeof(float));
}

/// <summary>A kernel with a loop shape of its own. Elementwise work and reductions use <see cref="Loop"/> instead.</summary>
internal interface IWide<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void Run<V>()
        where V : struct, ILanes<V, T>;
}
