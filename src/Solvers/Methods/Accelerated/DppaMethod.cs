namespace HpcSaddle.Solvers;

/// <summary>
/// The double proximal point method, for a bilinear coupling and two strongly convex players. Its iteration count does not
/// grow with the coupling's norm. Proxes and the linear system are solved tightly; <see cref="DippaMethod"/> does less work.
/// </summary>
public sealed class DppaMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "dppa";

    /// <inheritdoc/>
    public override string Description => "Double proximal point: a bilinear coupling and two strongly convex players.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.StrongConvexity(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context)
    {
        QuasiDefinite<T>? factor = QuasiDefinite<T>.TryCreate([problem.Bilinear!], ..problem.Minimizer.Dimension, context);
        var system = new SkewSystem<T>(problem, context, DippaLinearSolver.ConjugateGradients, factor);
        return new DppaStepper<T>(problem, context, system, exact: true, catalyst: false);
    }
}
