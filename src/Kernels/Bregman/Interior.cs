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
        where V : struct, ILanes<V, T> => V.Exp(LaneMath<T>.Clamp(x, LaneMath<T>.Constant<V>(LogFloor), LaneMath<T>.Constant<V>(-LogFloor)));

    /// <summary>Ceiling exp(x) for x &lt;= 0, kept above the floor.</summary>
    [MethodImpl(Compile.Inline)]
    public static V RaisedExp<V>(V x)
        where V : struct, ILanes<V, T> => V.Exp(V.Max(LaneMath<T>.Constant<V>(2 * LogFloor), x)) * V.Broadcast(Ceiling);

    /// <summary>x log(x / c) - x + c, in a form whose error shrinks with x - c.</summary>
    [MethodImpl(Compile.Inline)]
    public static V RelativeEntropy<V>(V x, V c)
        where V : struct, ILanes<V, T>
    {
        V center = Clamp(c), ratio = Clamp(x) / center;
        return center * V.Max(default, V.MultiplyAdd(ratio, V.Log(ratio), V.Broadcast(T.One) - ratio));
    }
}
