namespace HpcSaddle.Solvers;

/// <summary>
/// A coupling Psi(x, y) + h_1(x_1, y) + h_2(x_2, y) + ..., with a term for each of the minimizer's blocks. The terms may have
/// kinks in x, since they are reached through their prox. <see cref="Coupling{T}.GradientX"/> gives the gradient of Psi
/// alone; <see cref="Coupling{T}.GradientY"/> and <see cref="Coupling{T}.Value"/> cover the whole sum. Only
/// <see cref="SegAdmmMethod"/> and <see cref="SsgAdmmMethod"/> fit it.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class BlockTermCoupling<T> : Coupling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="Coupling{T}(int, int)"/>
    protected BlockTermCoupling(int xDimension, int yDimension)
        : base(xDimension, yDimension)
    {
    }

    /// <summary>
    /// Replaces a block's point by the minimiser over v of h(v, y) + f(v) + |v - point|^2 / (2 stepSize), where h is the
    /// block's term and f is its function among the minimizer's <see cref="Player{T}.Blocks"/>. It should not allocate.
    /// </summary>
    /// <param name="block">The block's index.</param>
    /// <param name="y">The maximizer's variables.</param>
    /// <param name="stepSize">A positive step.</param>
    /// <param name="point">The block's variables.</param>
    /// <param name="scratch">As much scratch as the prox of f needs.</param>
    public abstract void ProxBlock(int block, ReadOnlySpan<T> y, T stepSize, Span<T> point, Span<T> scratch);

    /// <summary>The prox of one of the minimizer's blocks, in place, with its term if the coupling has one.</summary>
    internal static void Prox(SaddleProblem<T> problem, int block, ReadOnlySpan<T> y, T step, Span<T> point, Span<T> scratch, WorkerTeam? team)
    {
        if (problem.Coupling is BlockTermCoupling<T> terms && step > T.Zero && T.IsFinite(step))
        {
            double size = Math.Max(Reduction.MaxNorm<T>(point), Reduction.MaxNorm(y));
            terms.ProxBlock(block, y, step, point, scratch);
            terms.Faults?.Watch<T>(nameof(ProxBlock), point, size, problem.Minimizer.Sum.Parts[block].Entries.Start.Value);
        }
        else
        {
            problem.Minimizer.Sum.Parts[block].Function.Apply(point, step, point, scratch, team);
        }
    }
}
