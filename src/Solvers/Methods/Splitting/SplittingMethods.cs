namespace HpcSaddle.Solvers;

internal static class SplittingMethods
{
    /// <summary>The methods to prefer wherever they fit.</summary>
    public static Method[] Create() => [new SpAdmmMethod()];

    /// <summary>The methods that rank after the general ones.</summary>
    public static Method[] CreateLater() => [new MspAcmMethod(), new FrankWolfeMethod()];
}
