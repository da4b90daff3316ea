namespace HpcSaddle.Solvers;

/// <summary>
/// Restarted Halpern PDHG with reflection, the default for games, linear and quadratic programs, and any problem with a
/// bilinear coupling. An iteration is one product with the matrices, stacked, and one with their transpose.
/// </summary>
public sealed class PdhgMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "pdhg";

    /// <inheritdoc/>
    public override string Description => "Restarted Halpern PDHG: games, LP, QP, and any bilinear problem";

    internal override string? Missing<T>(SaddleProblem<T> problem) => problem.Bilinear is null ? "a bilinear coupling" : null;

    internal override string? MissingToSplit<T>(SaddleProblem<T> share, Split split) => null;

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new PdhgStepper<T>(
            context.Processes is null && ProxForm<T>.Fits(problem) ? new ProxForm<T>(problem, context) : new StackedForm<T>(problem, context),
            context);
}
