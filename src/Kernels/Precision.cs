namespace HpcSaddle.Kernels;

/// <summary>Facts about a number type, and conversions to and from double.</summary>
internal static class Precision
{
    /// <summary>The distance from 1 to the next number.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Epsilon<T>() => typeof(T) == typeof(double) ? 2.220446049250313e-16 : 1.1920928955078125e-7;

    [MethodImpl(Compile.Inline)]
    public static T To<T>(this double value)
        where T : unmanaged, IFloatingPointIeee754<T> => T.CreateTruncating(value);

    [MethodImpl(Compile.Inline)]
    public static double ToDouble<T>(this T value)
        where T : unmanaged, IFloatingPointIeee754<T> => double.CreateTruncating(value);
}
