namespace HpcSaddle.Distributed;

public static partial class DistributedSolvers
{
    /// <summary>
    /// A solver for the samples of all processes together. Every process gets the whole weights, and the dual variables of its own
    /// samples. The default method is Newton's, or PDHG under an L1 penalty.
    /// </summary>
    /// <param name="share">This process's samples, with all features. The task and the penalty must be the same everywhere.</param>
    /// <param name="world">The processes, all of which must make this call.</param>
    /// <param name="options">The same everywhere, but for the threads and the progress callback.</param>
    /// <param name="cancellationToken">Stops set-up on all processes.</param>
    /// <exception cref="ArgumentException">The shares disagree, or the named method cannot be split.</exception>
    /// <exception cref="OperationCanceledException">A token was cancelled during set-up.</exception>
    public static LearningSolver<T> CreateSolver<T>(
        this LearningModel<T> share, MpiWorld world, SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(world);
        return world.Processes.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(share);
            return share.CreateSolver(world.Processes, options, cancellationToken);
        });
    }
}
