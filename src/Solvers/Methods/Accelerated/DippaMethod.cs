namespace HpcSaddle.Solvers;

/// <summary>
/// <see cref="DppaMethod"/> with inexact inner solves, which need only gradients of the smooth terms. It takes the fewest
/// gradients when the coupling is strong.
/// </summary>
public sealed class DippaMethod : Method
{
    /// <summary>Whether to run inside Catalyst, which evens out the players' condition numbers when they differ widely.</summary>
    public bool Catalyst { get; init; }

    /// <summary>How the linear system of each iteration is solved.</summary>
    public DippaLinearSolver LinearSolver
    {
        get;
        init => field = value is DippaLinearSolver.ConjugateGradients or DippaLinearSolver.Apfb ? value : throw new ArgumentOutOfRangeException(nameof(LinearSolver));
    }

    /// <inheritdoc/>
    public override string Name => Catalyst ? "catalyst-dippa" : "dippa";

    /// <inheritdoc/>
    public override string Description => Catalyst
        ? "DIPPA inside Catalyst, for players of very different conditioning."
        : "DPPA with inexact solves, for a strong coupling and costly gradients.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.StrongConvexity(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new DppaStepper<T>(problem, context, new(problem, context, LinearSolver), exact: false, Catalyst);
}
