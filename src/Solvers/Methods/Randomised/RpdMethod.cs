namespace HpcSaddle.Solvers;

/// <summary>
/// The randomised primal-dual method of Dang and Lan, for a bilinear coupling. Each iteration updates one random block of
/// one player, in that block's own geometry, and all of the other side. The random player is the one with constraints,
/// which makes this a multi-block ADMM that converges; with none it is the maximizer, unless only the minimizer has
/// several blocks.
/// </summary>
public sealed class RpdMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "rpd";

    /// <inheritdoc/>
    public override string Description => "Randomised primal-dual: one block an iteration, for bilinear problems and linear constraints.";

    /// <summary>Fixes the order of the blocks. Equal seeds give equal runs.</summary>
    public int Seed { get; init; }

    /// <summary>The steps and weights.</summary>
    public RpdSchedule Schedule
    {
        get;
        init => field = value is >= RpdSchedule.Automatic and <= RpdSchedule.StronglyConvex ? value : throw new ArgumentOutOfRangeException(nameof(Schedule));
    }

    /// <summary>
    /// Called on the solving thread before each certificate with the perturbation of the average, under the schedules with
    /// constant steps. To stop on it, cancel the token or return false from <see cref="SolverOptions.Progress"/>.
    /// </summary>
    public Action<RpdPerturbation>? OnPerturbation { get; init; }

    internal override string? Missing<T>(SaddleProblem<T> problem)
    {
        var sides = new RpdSides<T>(problem);
        return problem.Bilinear is null ? "a bilinear coupling"
            : problem.Minimizer.Smooth is not null || problem.Maximizer.Smooth is not null ? "costs with a prox, not smooth terms"
            : sides.FullPlayer.ConstraintSpan.Length > 0 ? "constraints on one player only"
            : sides.RandomPlayer.Blocks.Count == 0 ? "at least one block to draw"
            : !(problem.Minimizer.Function.GeometryModulus > 0 && problem.Maximizer.Function.GeometryModulus > 0) ? "an upper bound on each block with an entropic geometry"
            : Schedule == RpdSchedule.StronglyConvex && !sides.IsStronglyConvex ? "strongly convex Euclidean blocks to draw, for that schedule"
            : Schedule == RpdSchedule.Unbounded && !sides.IsEuclidean ? "Euclidean blocks, for that schedule"
            : null;
    }

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) => new RpdStepper<T>(this, problem, context);
}
