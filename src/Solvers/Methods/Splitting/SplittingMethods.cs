namespace HpcSaddle.Solvers;

internal static class SplittingMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() => [];
}
