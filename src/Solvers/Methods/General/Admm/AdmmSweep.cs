namespace HpcSaddle.Solvers;

/// <summary>How ADMM passes over three or more blocks, where the plain sweep can diverge. One or two are swept as they are.</summary>
public enum AdmmSweep
{
    /// <summary>Joins the blocks into two groups, for which ADMM always converges.</summary>
    Merged,

    /// <summary>Sweeps every block, with the penalty capped. All blocks but the first must be strongly convex.</summary>
    StronglyConvex,

    /// <summary>
    /// Sweeps every block, with the penalty capped, after adding a small quadratic to all but the first. Each restart
    /// centres it anew, so its bias vanishes. In the plain form its weight is 1 / sqrt(<see cref="SolverOptions.MaxIterations"/>),
    /// relative to the problem's scale.
    /// </summary>
    Perturbed,

    /// <summary>Sweeps every block with no safeguard. It is often fastest, but it can diverge.</summary>
    Direct,
}
