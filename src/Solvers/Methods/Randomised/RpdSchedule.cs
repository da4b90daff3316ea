namespace HpcSaddle.Solvers;

/// <summary>How <see cref="RpdMethod"/> sets its steps and the weights of its average.</summary>
public enum RpdSchedule
{
    /// <summary><see cref="StronglyConvex"/> where it applies and restarts are off; otherwise <see cref="Bounded"/>.</summary>
    Automatic,

    /// <summary>Constant steps, balanced by the diameters of the two sides' sets, or evenly if either has none. The gap falls as 1/N.</summary>
    Bounded,

    /// <summary>The paper's steps for unbounded sets: with p blocks, the blocks' step is p times shorter. The perturbation falls as 1/N.</summary>
    Unbounded,

    /// <summary>For strongly convex random blocks: their step shrinks while the other side's grows. The gap falls as 1/N^2.</summary>
    StronglyConvex,
}
