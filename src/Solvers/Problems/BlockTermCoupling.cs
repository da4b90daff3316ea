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

    /// <summary>The <see cref="ProxFunction{T}.Tie"/> of all of z. A block with a term takes one step.</summary>
    internal static void Tie(SaddleProblem<T> problem, Span<T> values)
    {
        problem.Costs.Tie(values);
        foreach (SeparableSum<T>.Part part in problem.Coupling is BlockTermCoupling<T> ? problem.Minimizer.Sum.Parts : default)
        {
            values[part.Entries].Fill((Reduction.Sum<T>(values[part.Entries]) / part.Function.Dimension).To<T>());
        }
    }

    /// <summary>The <see cref="ProxFunction{T}.ApplyEach"/> of all of z, in place, with the coupling's terms if it has any.</summary>
    internal static void ProxEach(SaddleProblem<T> problem, ReadOnlySpan<T> y, ReadOnlySpan<T> steps, Span<T> z, Span<T> scratch, WorkerTeam? team)
    {
        for (int block = 0; block < problem.Minimizer.Blocks.Count; block++)
        {
            Range entries = problem.Minimizer.Sum.Parts[block].Entries;
            Prox(problem, block, y, steps[entries], z[entries], scratch, team);
        }

        foreach ((ProxFunction<T> function, Range entries, _) in problem.Costs.Parts[1..])
        {
            function.ApplyEach(conjugate: false, z[entries], steps[entries], z[entries], scratch, team);
        }
    }

    /// <summary>The prox of one of the minimizer's blocks, in place, with its term if the coupling has one.</summary>
    internal static void Prox(
        SaddleProblem<T> problem, int block, ReadOnlySpan<T> y, ReadOnlySpan<T> steps, Span<T> point, Span<T> scratch, WorkerTeam? team)
    {
        ProxFunction<T> function = problem.Minimizer.Sum.Parts[block].Function;
        if (problem.Coupling is BlockTermCoupling<T> terms && !point.IsEmpty && steps[0] > T.Zero && T.IsFinite(steps[0]))
        {
            double size = Math.Max(Reduction.MaxNorm<T>(point), Reduction.MaxNorm(y));
            terms.ProxBlock(block, y, steps[0], point, scratch[..function.ScratchLength]);
            terms.Faults?.Watch<T>(nameof(ProxBlock), point, size, problem.Minimizer.Sum.Parts[block].Entries.Start.Value);
        }
        else
        {
            function.ApplyEach(conjugate: false, point, steps, point, scratch, team);
        }
    }
}
