namespace HpcSaddle.Kernels;

/// <summary>Facts about a number type, and conversions to and from double.</summary>
internal static class Precision
{
    /// <summary>The distance from 1 to the next number.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Epsilon<T>() => typeof(T) == typeof(double) ? 2.220446049250313e-16 : 1.1920928955078125e-7;

    /// <summary>The square root of <see cref="Epsilon"/>: the relative distance at which a point still counts as in a set.</summary>
    [MethodImpl(Compile.Inline)]
    public static double RootEpsilon<T>() => typeof(T) == typeof(double) ? 1.4901161193847656e-8 : 3.4526698300124393e-4;

    /// <summary>The largest finite number.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Largest<T>() => typeof(T) == typeof(double) ? double.MaxValue : float.MaxValue;

    [MethodImpl(Compile.Inline)]
    public static T To<T>(this double value)
        where T : unmanaged, IFloatingPointIeee754<T> => typeof(T) == typeof(double) ? Unsafe.BitCast<double, T>(value)
        : typeof(T) == typeof(float) ? Unsafe.BitCast<float, T>((float)value) : T.CreateTruncating(value);

    [MethodImpl(Compile.Inline)]
    public static double ToDouble<T>(this T value)
        where T : unmanaged, IFloatingPointIeee754<T> => typeof(T) == typeof(double) ? Unsafe.BitCast<T, double>(value) : double.CreateTruncating(value);
}
