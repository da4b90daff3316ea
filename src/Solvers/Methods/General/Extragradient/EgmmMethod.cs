namespace HpcSaddle.Solvers;

/// <summary>
/// The extragradient method of multipliers of Zhang, Wang, Hong and Zhang, for any number of blocks and affine or conic
/// constraints on both players. With z = (x, y, p, q):
/// <code>
/// F(z) = ( grad_x + A'p,  -grad_y + B'q,  a - Ax,  b - By )
/// zh   = prox(z - F(z) / sigma)
/// z    = prox(z - F(zh) / sigma)                      average zh
/// sigma is proportional to ( Lx + w|A|,  Ly + v|B|,  |A|/w,  |B|/v )
/// </code>
/// Rows of A and B are equilibrated, Lx and Ly are measured locally, the weights w and v are rebalanced at restarts, and the
/// common factor comes from backtracking.
/// </summary>
public sealed class EgmmMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "egmm";

    /// <inheritdoc/>
    public override string Description => "Extragradient method of multipliers: any smooth coupling, with constraints on both players.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem);

    internal override string? MissingToSplit<T>(SaddleProblem<T> share, Split split) => null;

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ExtragradientStepper<T>(problem, context, new BalancedGeometry<T>(problem, context));
}
