namespace HpcSaddle.Solvers;

/// <summary>
/// Nemirovski's Mirror-Prox. D is each block's Bregman divergence: the one given by <see cref="Prox.WithGeometry"/>, or else
/// relative entropy on a simplex and the Euclidean one elsewhere.
/// <code>
/// zh = argmin over v of  R(v) + F(z)'v  + D(v, z) / t
/// z  = argmin over v of  R(v) + F(zh)'v + D(v, z) / t          average zh
/// </code>
/// The step t comes from backtracking.
/// </summary>
public sealed class MirrorProxMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "mirror-prox";

    /// <inheritdoc/>
    public override string Description => "Extragradient in each block's own geometry, such as entropy on a simplex.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ExtragradientStepper<T>(problem, context, new MirrorGeometry<T>(problem, context));
}
