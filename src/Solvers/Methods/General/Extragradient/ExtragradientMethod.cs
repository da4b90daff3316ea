namespace HpcSaddle.Solvers;

/// <summary>
/// Korpelevich's extragradient method, with one backtracked step t for all variables and multipliers:
/// <code>
/// zh = prox_t(z - t F(z))
/// z  = prox_t(z - t F(zh))          average zh
/// </code>
/// <see cref="EgmmMethod"/> is the same iteration with a step for each part, and is usually faster.
/// </summary>
public sealed class ExtragradientMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "extragradient";

    /// <inheritdoc/>
    public override string Description => "Korpelevich's extragradient method, with one backtracked step for all variables.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ExtragradientStepper<T>(problem, context, new StepGeometry<T>(problem, context));
}
