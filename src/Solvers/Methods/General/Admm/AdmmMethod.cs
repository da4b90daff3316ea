namespace HpcSaddle.Solvers;

/// <summary>
/// The settings that <see cref="SegAdmmMethod"/> and <see cref="SsgAdmmMethod"/> share. Both move the minimizer by a
/// Prox-ADMM step, and need a maximizer without constraints, who may have no variables at all.
/// </summary>
public abstract class AdmmMethod : Method
{
    private protected AdmmMethod()
    {
    }

    /// <summary>How three or more blocks are swept.</summary>
    public AdmmSweep Sweep
    {
        get;
        init
        {
            if (value is < AdmmSweep.Merged or > AdmmSweep.Direct)
            {
                Guard.Throw(nameof(Sweep), "is not one of the named sweeps");
            }

            field = value;
        }
    }

    /// <summary>
    /// True minimises each block's penalty term exactly, by an inner iteration, where the default linearises it. That takes
    /// fewer iterations, each with more products, and pays when gradients are dear.
    /// </summary>
    public bool ExactBlocks { get; init; }

    /// <summary>A fixed penalty on the constraints as they are written. By default rows are equilibrated and the penalty adapts.</summary>
    public double? Penalty
    {
        get;
        init
        {
            Guard.Positive(value ?? 1, nameof(Penalty));
            field = value;
        }
    }

    private protected override bool TakesBlockTerms => true;

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        problem.Maximizer.Constraints.Count > 0 ? "a maximizer without constraints"
        : Sweep != AdmmSweep.Merged && !ProxAdmm<T>.HasOnlyEqualities(problem.Minimizer) ? "equality constraints, or the merged sweep"
        : Sweep == AdmmSweep.StronglyConvex && problem.Minimizer.Blocks is { Count: > 2 } blocks && blocks.Skip(1).Any(block => !(block.StrongConvexity > 0))
            ? "every block after the first to be strongly convex, or the merged or perturbed sweep"
        : null;
}
