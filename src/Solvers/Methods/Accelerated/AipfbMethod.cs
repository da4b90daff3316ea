namespace HpcSaddle.Solvers;

/// <summary>
/// <see cref="ApfbMethod"/> with inexact proxes, which need only gradients of the smooth terms. It suits a coupling that
/// is weak beside the players' own curvature.
/// </summary>
public sealed class AipfbMethod : Method
{
    /// <summary>Whether to run inside Catalyst, which evens out the players' condition numbers when they differ widely.</summary>
    public bool Catalyst { get; init; }

    /// <inheritdoc/>
    public override string Name => Catalyst ? "catalyst-aipfb" : "aipfb";

    /// <inheritdoc/>
    public override string Description => Catalyst
        ? "AIPFB inside Catalyst, for players of very different conditioning."
        : "APFB with inexact proxes, for a weak coupling.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.StrongConvexity(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ApfbStepper<T>(problem, context, exact: false, Catalyst);
}
