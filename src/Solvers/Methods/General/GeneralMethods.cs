namespace HpcSaddle.Solvers;

internal static class GeneralMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() => [];
}
