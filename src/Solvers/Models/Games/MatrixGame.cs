using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>A two-player zero-sum game. An entry is what the row player, who maximises, wins from the column player.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class MatrixGame<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Copies dense payoffs; a <c>T[,]</c> converts to the span.</summary>
    public MatrixGame(ReadOnlySpan2D<T> payoffs)
        : this(new DenseMatrix<T>(payoffs))
    {
    }

    /// <summary>Refers to a dense matrix, or to a sparse one whose missing entries are 0. Each solver takes its own copy.</summary>
    public MatrixGame(StoredMatrix<T> payoffs)
    {
        ArgumentNullException.ThrowIfNull(payoffs);
        if (payoffs.Rows == 0 || payoffs.Columns == 0)
        {
            Guard.Throw(nameof(payoffs), "must give each player at least one strategy");
        }

        if (payoffs is PackedMatrix<T>)
        {
            Guard.Throw(nameof(payoffs), "must be a DenseMatrix or a CsrMatrix; the solver does its own packing");
        }

        Guard.Fits((long)payoffs.Rows + payoffs.Columns, nameof(payoffs), "strategies");
        Payoffs = payoffs;
    }

    /// <summary>The row player's payoffs.</summary>
    public StoredMatrix<T> Payoffs { get; }

    /// <summary>Allocates everything that solving needs.</summary>
    /// <exception cref="ArgumentException">The named method does not fit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public MatrixGameSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, options, cancellationToken);
}
