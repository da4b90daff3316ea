namespace HpcSaddle.Kernels;

/// <summary>Small functions that are built from the lane operations. NaN in the first argument passes through.</summary>
internal static class LaneMath<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [MethodImpl(Compile.Inline)]
    public static V Constant<V>(double value)
        where V : struct, ILanes<V, T> => V.Broadcast(value.To<T>());

    [MethodImpl(Compile.Inline)]
    public static V Clamp<V>(V x, V lower, V upper)
        where V : struct, ILanes<V, T> => V.Max(lower, V.Min(upper, x));

    /// <summary>Moves x towards 0 by the amount, and stops at 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Shrink<V>(V x, V amount)
        where V : struct, ILanes<V, T> => x - Clamp(x, -amount, amount);

    /// <summary>The magnitude, negated where the sign is negative.</summary>
    [MethodImpl(Compile.Inline)]
    public static V WithSign<V>(V magnitude, V sign)
        where V : struct, ILanes<V, T> => V.IfGreater(default, sign, default(V) - magnitude, magnitude);

    /// <summary>How far past a bound of this size a point still counts as within it: relative, but absolute at 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Slack<V>(V size)
        where V : struct, ILanes<V, T> =>
        Constant<V>(Precision.RootEpsilon<T>()) * V.IfEqual(size, default, V.Broadcast(T.One), V.Abs(size));

    /// <summary>The value if x lies between the bounds, give or take their slack, and infinity otherwise.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Within<V>(V value, V x, V lower, V upper)
        where V : struct, ILanes<V, T>
    {
        V infinity = V.Broadcast(T.PositiveInfinity);
        return V.IfGreater(lower - x, Slack(lower), infinity, V.IfGreater(x - upper, Slack(upper), infinity, value));
    }

    /// <summary>exp(x) for x &lt;= 0, with 0 in place of a denormal, which would take the library's slow path.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Decay<V>(V x)
        where V : struct, ILanes<V, T>
    {
        V least = Constant<V>(typeof(T) == typeof(double) ? -708 : -87);
        return V.IfGreater(least, x, default, V.Exp(V.Max(least, x)));
    }
}
