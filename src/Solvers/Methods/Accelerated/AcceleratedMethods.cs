namespace HpcSaddle.Solvers;

internal static class AcceleratedMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() => [];
}
