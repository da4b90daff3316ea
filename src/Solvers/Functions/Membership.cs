namespace HpcSaddle.Solvers;

/// <summary>The value of a set at a point, from how far the point is outside it.</summary>
internal static class Membership
{
    /// <summary>0 if the excess is within rounding of the size (or of 1, for a size of 0), NaN for NaN, else infinity.</summary>
    public static double Value<T>(double excess, double size) =>
        excess <= Precision.RootEpsilon<T>() * (size == 0 ? 1 : size) && excess < double.PositiveInfinity ? 0
        : double.IsNaN(excess) ? excess : double.PositiveInfinity;
}
