namespace HpcSaddle.Solvers;

internal static class GeneralMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() =>
    [
        new EgmmMethod(), new SegAdmmMethod(), new SsgAdmmMethod(),
        new ExtragradientMethod(), new OptimisticGradientMethod(), new MirrorProxMethod(), new ProximalPointMethod(),
    ];

    /// <summary>What a method that follows the gradient in y misses in a problem.</summary>
    public static string? MissingSmoothness<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> => problem.Coupling.IsSmoothInY ? null : "a coupling that is smooth in y";
}
