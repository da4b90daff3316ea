namespace HpcSaddle.Kernels;

/// <summary>Euclidean projections. None allocates, and the destination may be the point itself.</summary>
public static partial class Projection
{
    /// <summary>
    /// destination[i] = max(lower[i], min(upper[i], point[i])), in one pass. Bounds may be infinite but not NaN. NaN in the
    /// point stays NaN in its own entry.
    /// </summary>
    public static void Box<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Elementwise(lower, destination);
        Guard.Elementwise(upper, destination);
        Formula.Map(new Clamping<T> { Lower = lower, Upper = upper }, point, destination, team);
    }

    /// <summary>destination[i] = max(lower, min(upper, point[i])), in one pass. NaN in the point stays NaN in its own entry.</summary>
    public static void Box<T>(ReadOnlySpan<T> point, T lower, T upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        if (!(lower <= upper))
        {
            Guard.Throw(nameof(lower), "must be a number no larger than upper");
        }

        Formula.Map(new UniformClamping<T> { Lower = lower, Upper = upper }, point, destination, team);
    }

    /// <summary>destination[i] = max(0, point[i]), in one pass. NaN in the point stays NaN in its own entry.</summary>
    public static void NonNegative<T>(ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Box(point, T.Zero, T.PositiveInfinity, destination, team);

    /// <summary>Clamps each entry to [-radius, radius], in one pass. NaN in the point stays NaN in its own entry.</summary>
    public static void MaxNormBall<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(radius);
        Box(point, -radius, radius, destination, team);
    }

    private ref struct Clamping<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Lower, Upper;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Max(V.Load(Lower, i), V.Min(V.Load(Upper, i), x));
    }

    private ref struct UniformClamping<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public T Lower, Upper;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Max(V.Broadcast(Lower), V.Min(V.Broadcast(Upper), x));
    }
}
