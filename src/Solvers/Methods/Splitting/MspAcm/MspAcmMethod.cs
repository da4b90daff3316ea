// The majorised semi-proximal alternating coordinate method (Dai, Wang and Zhang, "Majorized Semi-proximal Alternating
// Coordinate Method for Nonsmooth Convex-Concave Minimax Optimization"). With F the players' gradients, R their blocks,
// the majorisation M and the semi-proximal operator P:
//
//     zh = argmin over v of  R(v) + F(z)'v  + |v - z|_M^2 / 2  + |v - z|_P^2 / 2
//     z  = argmin over v of  R(v) + F(zh)'v + |v - zh|_M^2 / 2 + |v - z|_P^2 / 2
//
// Constraints enter F through multipliers, since a prox followed by a projection is not the prox of the sum.
namespace HpcSaddle.Solvers;

/// <summary>
/// mspACM: extragradient in a metric of your choice, for a smooth coupling with nonsmooth costs and any constraints. With
/// no operator set it takes the steps of <see cref="EgmmMethod"/>.
/// </summary>
/// <remarks>
/// Any positive semidefinite operators are safe. Backtracking adds as much of the identity to the semi-proximal ones as
/// convergence needs, and the part of a majorisation that would make the iteration unstable is treated as semi-proximal.
/// </remarks>
public sealed class MspAcmMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "mspacm";

    /// <inheritdoc/>
    public override string Description => "Majorised semi-proximal method: extragradient with curvature models and metrics of your own.";

    /// <summary>The curvature of the quadratic model of the smooth terms in x; none by default.</summary>
    public MspAcmMetric? XMajorization { get; init; }

    /// <summary>The same as <see cref="XMajorization"/>, for y.</summary>
    public MspAcmMetric? YMajorization { get; init; }

    /// <summary>The semi-proximal operator that holds x near the last iterate: the paper's S over its sigma. None by default.</summary>
    public MspAcmMetric? XProximal { get; init; }

    /// <summary>The same as <see cref="XProximal"/>, for y.</summary>
    public MspAcmMetric? YProximal { get; init; }

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        Needs.Smoothness(problem)
        ?? XMajorization?.Missing(problem.Minimizer, nameof(XMajorization))
        ?? YMajorization?.Missing(problem.Maximizer, nameof(YMajorization))
        ?? XProximal?.Missing(problem.Minimizer, nameof(XProximal))
        ?? YProximal?.Missing(problem.Maximizer, nameof(YProximal));

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        (XMajorization ?? YMajorization ?? XProximal ?? YProximal) is null
            ? new ExtragradientStepper<T>(problem, context, new BalancedGeometry<T>(problem, context))
            : new MspAcmStepper<T>(problem, context, new(this, problem, context), limit: (XMajorization ?? YMajorization) is null ? 0.9 : 0.6);
}
