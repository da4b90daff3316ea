namespace HpcSaddle.Solvers;

/// <summary>
/// Accelerated gradient descent against the maximizer's best reply. It needs a bilinear coupling and a maximizer with
/// strongly convex blocks and no smooth term, as in lasso or logistic regression; or with no variables, to minimise alone.
/// </summary>
public sealed class AgdMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "agd";

    /// <inheritdoc/>
    public override string Description => "Accelerated gradient descent: a bilinear coupling and a strongly convex maximizer.";

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        Needs.Bilinear(problem)
        ?? (problem.Maximizer is { Dimension: 0 } or { Smooth: null, Function.StrongConvexity: > 0 }
            ? null
            : "a maximizer with strongly convex blocks and no smooth term");

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new AgdStepper<T>(problem, context);
}
