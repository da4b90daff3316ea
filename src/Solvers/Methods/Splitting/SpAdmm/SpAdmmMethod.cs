// Saddle-point ADMM (Karabag, Fridovich-Keil and Topcu, "Alternating Direction Method of Multipliers for Decomposable
// Saddle-Point Problems"). With penalties r and s, copies u and v in the global sets, and scaled multipliers l and m:
//
//     (x_i, y_i) = the saddle point, over the local sets, of f_i + (r/2)|x_i - u_i + l_i|^2 - (s/2)|y_i - v_i + m_i|^2
//     u = P(x + l),    l += x - u
//     v = P(y + m),    m += y - v
namespace HpcSaddle.Solvers;

/// <summary>
/// Saddle-point ADMM, for a <see cref="SeparableCoupling{T}"/> or a <see cref="BilinearCoupling{T}"/> with a diagonal matrix.
/// A player's blocks are its local sets, and its constraints make up its global set.
/// </summary>
public sealed class SpAdmmMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "sp-admm";

    /// <inheritdoc/>
    public override string Description => "Saddle-point ADMM: a coupling that separates into blocks, tied together by constraints.";

    /// <summary>The minimizer's first penalty; null measures the blocks' curvature. It adapts, unless <see cref="SolverOptions.Restarts"/> is false.</summary>
    public double? XPenalty
    {
        get;
        init
        {
            Guard.Positive(value ?? 1, nameof(XPenalty));
            field = value;
        }
    }

    /// <summary>The maximizer's first penalty; null measures the blocks' curvature. It adapts, unless <see cref="SolverOptions.Restarts"/> is false.</summary>
    public double? YPenalty
    {
        get;
        init
        {
            Guard.Positive(value ?? 1, nameof(YPenalty));
            field = value;
        }
    }

    internal override string? Missing<T>(SaddleProblem<T> problem) =>
        problem.Coupling is not SeparableCoupling<T> && !DiagonalCoupling<T>.Fits(problem.Bilinear)
            ? "a SeparableCoupling, or a bilinear one whose matrix is stored and diagonal"
        : problem.Minimizer.Smooth is not null || problem.Maximizer.Smooth is not null ? "smooth costs to be part of the coupling's blocks"
        : Needs.Smoothness(problem);

    // Every process's terms reach a replicated player, so the whole coupling would not be separable.
    internal override string? MissingToSplit<T>(SaddleProblem<T> share, Split split) =>
        split == (Split.X | Split.Y) || (split == Split.X && share.Maximizer.Dimension == 0) ? null : "both players to be split";

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) => new SpAdmmStepper<T>(this, problem, context);
}
