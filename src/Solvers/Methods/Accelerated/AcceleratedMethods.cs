namespace HpcSaddle.Solvers;

internal static class AcceleratedMethods
{
    /// <summary>The family's methods, in order of preference.</summary>
    public static Method[] Create() =>
    [
        new AipfbMethod(), new ApfbMethod(), new DippaMethod(), new DppaMethod(),
        new AipfbMethod { Catalyst = true }, new DippaMethod { Catalyst = true }, new AgdMethod(),
    ];

    /// <summary>What a problem lacks to be min over x, max over y of g(x) + y'Kx - h(y).</summary>
    public static string? MissingBilinear<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        problem.Bilinear is null ? "a bilinear coupling"
        : problem.HasConstraints ? "players with no constraints beyond their blocks"
        : null;

    /// <summary>What a problem lacks to be bilinear with g and h strongly convex. An undeclared modulus is taken on trust.</summary>
    public static string? MissingStrongConvexity<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        MissingBilinear(problem)
        ?? (IsFlat(problem.Minimizer) ? "a strongly convex cost for the minimizer"
        : IsFlat(problem.Maximizer) ? "a strongly convex cost for the maximizer"
        : null);

    private static bool IsFlat<T>(Player<T> player)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        player.Dimension > 0 && !(player.Function.StrongConvexity > 0) && player.Smooth is null or { StrongConvexity: <= 0 };
}
