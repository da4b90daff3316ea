namespace HpcSaddle.Solvers;

/// <summary>
/// Restarted Halpern PDHG with reflection, the default for games, linear and quadratic programs, and any problem with a
/// bilinear coupling and prox functions alone. An iteration is one product with the matrix and one with its transpose.
/// </summary>
public sealed class PdhgMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "pdhg";

    /// <inheritdoc/>
    public override string Description => "Restarted Halpern PDHG: games, LP, QP, and any bilinear problem without constraints";

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        problem.Bilinear is null ? "a bilinear coupling"
        : problem.HasConstraints ? "players without constraints"
        : problem.Minimizer.Smooth is not null || problem.Maximizer.Smooth is not null ? "players without smooth terms"
        : null;

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new PdhgStepper<T>(new ProxForm<T>(problem, context), context);
}
