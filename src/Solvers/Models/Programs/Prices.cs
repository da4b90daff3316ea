namespace HpcSaddle.Solvers;

/// <summary>What a pair of bounds means to the dual. A positive price presses on the lower bound, a negative one on the upper.</summary>
internal static class Prices
{
    /// <summary>The price, or 0 if the bound that it presses on is infinite.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Payable(double price, double lower, double upper) => double.MaxNative(
        upper == double.PositiveInfinity ? 0 : double.NegativeInfinity,
        double.MinNative(lower == double.NegativeInfinity ? 0 : double.PositiveInfinity, price));

    /// <summary>A payable price times the bound that it presses on.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Payment(double price, double lower, double upper) =>
        (double.MaxNative(0, price) * double.MaxNative(lower, double.MinValue)) + (double.MinNative(0, price) * double.MinNative(upper, double.MaxValue));

    /// <summary>The direction, or 0 if following it for ever would cross a bound.</summary>
    [MethodImpl(Compile.Inline)]
    public static double Unending(double direction, double lower, double upper) =>
        double.IsFinite(direction > 0 ? upper : lower) ? 0 : direction;
}
