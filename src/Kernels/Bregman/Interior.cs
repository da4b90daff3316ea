namespace HpcSaddle.Kernels;

/// <summary>
/// The range in which multiplicative steps keep a positive entry. The product of any two numbers in it is normal, so no
/// entry underflows to a 0 that it could never leave, and no arithmetic meets a denormal.
/// </summary>
internal static class Interior<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>2^-500, or 2^-60 in float.</summary>
    public static T Floor
    {
        [MethodImpl(Compile.Inline)]
        get => (typeof(T) == typeof(double) ? 3.054936363499605e-151 : 8.673617379884035e-19).To<T>();
    }

    public static T Ceiling
    {
        [MethodImpl(Compile.Inline)]
        get => T.One / Floor;
    }

    /// <summary>The logarithm of <see cref="Floor"/>.</summary>
    private static double LogFloor
    {
        [MethodImpl(Compile.Inline)]
        get => typeof(T) == typeof(double) ? -346.5735902799726 : -41.58883083359672;
    }

    [MethodImpl(Compile.Inline)]
    public static V Clamp<V>(V x)
        where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(x, V.Broadcast(Floor), V.Broadcast(Ceiling));

    /// <summary>exp(x), kept between the floor and the ceiling.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Exp<V>(V x)
        where V : struct, ILanes<V, T> => LaneMath<T>.Exp(LaneMath<T>.Clamp(x, LaneMath<T>.Constant<V>(LogFloor), LaneMath<T>.Constant<V>(-LogFloor)));

    /// <summary>Ceiling exp(x) for x &lt;= 0, kept above the floor.</summary>
    [MethodImpl(Compile.Inline)]
    public static V RaisedExp<V>(V x)
        where V : struct, ILanes<V, T> => LaneMath<T>.Exp(V.Max(LaneMath<T>.Constant<V>(2 * LogFloor), x)) * V.Broadcast(Ceiling);

    /// <summary>x log(x / c) - x + c. Line searches compare it for nearby points, where a series keeps its digits.</summary>
    [MethodImpl(Compile.Inline)]
    public static V RelativeEntropy<V>(V x, V c)
        where V : struct, ILanes<V, T>
    {
        V center = Clamp(c), point = Clamp(x), ratio = point / center;
        V direct = V.MultiplyAdd(ratio, V.Log(ratio), V.Broadcast(T.One) - ratio);
        return center * Series((point - center) / center, -1.0 / 6, 1.0 / 12, -1.0 / 20, direct);
    }

    /// <summary>x / c - log(x / c) - 1, as careful as <see cref="RelativeEntropy"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public static V BurgDivergence<V>(V x, V c)
        where V : struct, ILanes<V, T>
    {
        V center = Clamp(c), point = Clamp(x), ratio = point / center;
        return Series((point - center) / center, -1.0 / 3, 1.0 / 4, -1.0 / 5, ratio - V.Broadcast(T.One) - V.Log(ratio));
    }

    /// <summary>r^2 / 2 + third r^3 + fourth r^4 + fifth r^5 for a small r, and the direct value otherwise.</summary>
    [MethodImpl(Compile.Inline)]
    private static V Series<V>(V r, double third, double fourth, double fifth, V direct)
        where V : struct, ILanes<V, T>
    {
        V sum = V.MultiplyAdd(V.MultiplyAdd(LaneMath<T>.Constant<V>(fifth), r, LaneMath<T>.Constant<V>(fourth)), r, LaneMath<T>.Constant<V>(third));
        sum = V.MultiplyAdd(sum, r, LaneMath<T>.Constant<V>(0.5));
        return V.IfGreater(LaneMath<T>.Constant<V>(typeof(T) == typeof(double) ? 1e-3 : 0.05), V.Abs(r), sum * r * r, direct);
    }
}
