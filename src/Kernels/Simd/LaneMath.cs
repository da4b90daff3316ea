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

    /// <summary>exp(x) up to the limit of <see cref="Exp"/>, with 0 in place of a denormal, which would slow down whatever comes next.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Decay<V>(V x)
        where V : struct, ILanes<V, T>
    {
        V least = Constant<V>(typeof(T) == typeof(double) ? -708 : -87);
        return V.IfGreater(least, x, default, Exp(V.Max(least, x)));
    }

    /// <summary>
    /// exp(x) for |x| &lt;= 708 (87 in float), as 2^k exp(r) with |r| &lt;= log(2) / 2 and Taylor's series. Callers clamp anyway, so
    /// it has none of the library's special cases, and it inlines.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    public static V Exp<V>(V x)
        where V : struct, ILanes<V, T>
    {
        // Adding this rounds to an integer and leaves k plus the exponent's bias in the lowest bits.
        V rounder = Constant<V>(typeof(T) == typeof(double) ? (1.5 * (1L << 52)) + 1023 : (1.5 * (1 << 23)) + 127);
        V biased = V.MultiplyAdd(x, Constant<V>(1.4426950408889634), rounder), k = biased - rounder;

        // log(2) comes in two parts, the first so short that its multiple is exact.
        V r = V.MultiplyAdd(k, Constant<V>(typeof(T) == typeof(double) ? -0.6931471803691238 : -0.693359375), x);
        r = V.MultiplyAdd(k, Constant<V>(typeof(T) == typeof(double) ? -1.9082149292705877e-10 : 2.1219444005469057e-4), r);
        V square = r * r, series = Line(1.0 / 720, 1.0 / 5040, r);
        if (typeof(T) == typeof(double))
        {
            V high = V.MultiplyAdd(Line(1.0 / 479001600, 1.0 / 6227020800, r), square, Line(1.0 / 3628800, 1.0 / 39916800, r));
            series = V.MultiplyAdd(V.MultiplyAdd(high, square, Line(1.0 / 40320, 1.0 / 362880, r)), square, series);
        }

        series = V.MultiplyAdd(V.MultiplyAdd(series, square, Line(1.0 / 24, 1.0 / 120, r)), square, Line(1.0 / 2, 1.0 / 6, r));
        V power = V.ShiftIntoExponent(biased);
        return V.MultiplyAdd(V.MultiplyAdd(series, square, r), power, power);
    }

    [MethodImpl(Compile.Inline)]
    private static V Line<V>(double constant, double slope, V x)
        where V : struct, ILanes<V, T> => V.MultiplyAdd(Constant<V>(slope), x, Constant<V>(constant));
}
