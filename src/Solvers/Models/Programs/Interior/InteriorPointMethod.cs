namespace HpcSaddle.Solvers;

/// <summary>
/// A proximal interior-point method for linear and quadratic programs and game trees, with a last solve on the active set. It
/// takes some tens of iterations however ill-conditioned the program is, each with one sparse factorisation.
/// </summary>
public sealed class InteriorPointMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "interior-point";

    /// <inheritdoc/>
    public override string Description => "Proximal interior-point method with an exact finish: LP and QP whose factor fits in memory.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => "a linear or quadratic program, or a game tree";
}
