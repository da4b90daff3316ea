namespace HpcSaddle.Solvers;

/// <summary>
/// The accelerated proximal forward-backward method, for a bilinear coupling and two strongly convex players whose proxes
/// are cheap. The prox of a smooth term is solved tightly; <see cref="AipfbMethod"/> does that with far fewer gradients.
/// </summary>
public sealed class ApfbMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "apfb";

    /// <inheritdoc/>
    public override string Description => "Accelerated forward-backward: a bilinear coupling and two strongly convex players.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.StrongConvexity(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ApfbStepper<T>(problem, context, exact: true, catalyst: false);
}
