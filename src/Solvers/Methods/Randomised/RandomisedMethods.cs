namespace HpcSaddle.Solvers;

internal static class RandomisedMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() => [new RpdMethod(), new CoordinateMethod(), new NewtonMethod()];
}
