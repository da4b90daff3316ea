namespace HpcSaddle.Solvers;

/// <summary>The conditions that several methods put on a problem. Each gives what is missing, as <see cref="Method.Missing"/> does.</summary>
internal static class Needs
{
    /// <summary>What a method that follows the gradient in y misses in a problem.</summary>
    public static string? Smoothness<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> => problem.Coupling.IsSmoothInY ? null : "a coupling that is smooth in y";

    /// <summary>What a problem lacks to be min over x, max over y of g(x) + y'Kx - h(y).</summary>
    public static string? Bilinear<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        problem.Bilinear is null ? "a bilinear coupling"
        : problem.HasConstraints ? "players with no constraints beyond their blocks"
        : null;

    /// <summary>What a problem lacks to be bilinear with g and h strongly convex. An undeclared modulus is taken on trust.</summary>
    public static string? StrongConvexity<T>(SaddleProblem<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Bilinear(problem)
        ?? (IsFlat(problem.Minimizer) ? "a strongly convex cost for the minimizer"
        : IsFlat(problem.Maximizer) ? "a strongly convex cost for the maximizer"
        : null);

    private static bool IsFlat<T>(Player<T> player)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        player.Dimension > 0 && !(player.Function.StrongConvexity > 0) && player.Smooth is null or { StrongConvexity: <= 0 };
}
