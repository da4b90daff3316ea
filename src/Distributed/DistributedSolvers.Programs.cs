namespace HpcSaddle.Distributed;

/// <summary>Creates solvers for problems of which each process holds a share. Every process must make the call.</summary>
public static partial class DistributedSolvers
{
    /// <summary>
    /// Creates this process's part of a PDHG solver for the linear program that the shares make up, in the order of the ranks.
    /// Every process must call it, and later the solver's methods, alike. The solver's vectors are those of the share, and its
    /// results those of the whole program.
    /// </summary>
    /// <param name="share">This process's columns or rows, which may be none. The sense and the constant are the whole program's.</param>
    /// <param name="world">The processes.</param>
    /// <param name="split">Which of the two the share is.</param>
    /// <param name="options">The same on every process, but for the threads and the progress callback.</param>
    /// <param name="cancellationToken">Cancelling it on one process stops the set-up on all.</param>
    /// <exception cref="ArgumentException">The shares or the options disagree, or the named method is not PDHG.</exception>
    /// <exception cref="InvalidOperationException">Another process failed. The message names it and gives its own.</exception>
    /// <exception cref="OperationCanceledException">A token was cancelled during set-up.</exception>
    public static ProgramSolver<T> CreateSolver<T>(
        this LinearProgram<T> share, MpiWorld world, ProgramSplit split, SolverOptions? options = null, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(world);
        return world.Processes.Together(() =>
        {
            ArgumentNullException.ThrowIfNull(share);
            Split range = split switch
            {
                ProgramSplit.Columns => Split.X,
                ProgramSplit.Rows => Split.Y,
                _ => throw new ArgumentOutOfRangeException(nameof(split), split, "The split must be Columns or Rows."),
            };
            return share.CreateSolver(world.Processes, range, options, cancellationToken);
        });
    }
}
