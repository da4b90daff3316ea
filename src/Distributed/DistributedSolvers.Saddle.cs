namespace HpcSaddle.Distributed;

public static partial class DistributedSolvers
{
    /// <summary>
    /// A solver for the problem whose coupling is the sum of all the processes' couplings. A split player has all their blocks and
    /// the sum of their <see cref="Player{T}.Smooth"/> costs. Its constraints are shared: every process lists the same ones, with its
    /// own columns of the matrix and the whole right-hand side. A replicated player is given whole and alike by every process, and
    /// its costs count once.
    /// </summary>
    /// <param name="share">This process's part. A split player may have no variables in it.</param>
    /// <param name="world">The processes.</param>
    /// <param name="split">The players that are split.</param>
    /// <param name="options">The same on every process, but for the threads and the progress callback.</param>
    /// <param name="cancellationToken">Cancelling it on one process stops all.</param>
    /// <returns>A solver that holds this process's entries of a split player, and all multipliers and replicated variables.</returns>
    /// <exception cref="ArgumentException">The shares or options disagree, or the problem or the method cannot be split.</exception>
    public static SaddleSolver<T> CreateSolver<T>(
        this SaddleProblem<T> share, MpiWorld world, SplitPlayers split, SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(world);
        return world.Processes.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(share);
            Split ranges = split switch
            {
                SplitPlayers.Minimizer => Split.X,
                SplitPlayers.Maximizer => Split.Y,
                SplitPlayers.Both => Split.X | Split.Y,
                _ => throw new ArgumentOutOfRangeException(nameof(split), split, "The split players must be Minimizer, Maximizer or Both."),
            };
            return share.CreateSolver(world.Processes, ranges, options, cancellationToken);
        });
    }
}
