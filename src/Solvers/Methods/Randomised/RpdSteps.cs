namespace HpcSaddle.Solvers;

/// <summary>
/// RPD's schedule for p blocks, at step t of an epoch, from 1. The blocks' step is 1/tau. The full side's is gamma / Inertia,
/// where gamma is the step's weight in the average: every schedule holds gamma eta constant.
/// </summary>
/// <param name="Blocks">p.</param>
/// <param name="Tau">The constant tau; under the strongly convex schedule, the blocks' modulus.</param>
/// <param name="Inertia">gamma eta.</param>
/// <param name="IsAccelerated">Whether the schedule is the strongly convex one.</param>
internal readonly record struct RpdSteps(double Blocks, double Tau, double Inertia, bool IsAccelerated)
{
    /// <param name="schedule">Any but the automatic one.</param>
    /// <param name="p">The number of blocks.</param>
    /// <param name="norm">The norm of the coupling.</param>
    /// <param name="balance">How far the full side has to move, over how far the random side has.</param>
    /// <param name="modulus">The strong convexity of the blocks.</param>
    public static RpdSteps For(RpdSchedule schedule, double p, double norm, double balance, double modulus) => schedule switch
    {
        // The paper prints 2 p^3 |A|^2 / (t + 2p + 1) for eta, a third of what its own conditions ask for.
        RpdSchedule.StronglyConvex => new(p, modulus, 6 * p * p * norm * norm / modulus, IsAccelerated: true),
        RpdSchedule.Unbounded => new(p, p * Math.Sqrt(p) * norm * balance, Math.Sqrt(p) * norm / balance, IsAccelerated: false),
        _ => new(p, Math.Sqrt(p) * norm * balance, Math.Sqrt(p) * norm / balance, IsAccelerated: false),
    };

    public double BlockStep(long t) => IsAccelerated ? 2 * Blocks / (Tau * (t + Blocks)) : 1 / Tau;

    public double Extrapolation(long t) => IsAccelerated ? Blocks * (t + (3 * Blocks)) / (t + (3 * Blocks) + 1) : Blocks;

    public double Weight(long t) => IsAccelerated ? (t + (2 * Blocks) + 1) / Blocks : 1 / Blocks;

    /// <summary>The weight of step t if it is the last.</summary>
    public double ClosingWeight(long t) => IsAccelerated ? t + (3 * Blocks) : 1;
}
