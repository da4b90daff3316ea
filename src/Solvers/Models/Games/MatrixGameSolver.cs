using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>
/// Solves a <see cref="MatrixGame{T}"/>. Optimal means that the two best responses to the strategies differ by at most the
/// tolerance times the spread of the payoffs in play. The game's value lies between them, and the objective is their midpoint.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class MatrixGameSolver<T> : Solver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GameData<T> _data;
    private readonly SaddleProblem<T> _problem;
    private readonly GameCertifier<T> _certifier;

    internal MatrixGameSolver(MatrixGame<T> game, SolverOptions? options, CancellationToken cancellation)
        : base(options, cancellation)
    {
        _data = new(game.Payoffs, Context);
        _certifier = new(_data, Context);
        _problem = new(new(Prox.Simplex<T>(_data.Columns)), new(Prox.Simplex<T>(_data.Rows)), new BilinearCoupling<T>(_data.Working));
        Initialize(_problem, _certifier, new PdhgMethod());
    }

    /// <summary>The probability of each row. The row player maximises.</summary>
    public ReadOnlySpan<T> RowStrategy => Readable(_certifier).RowStrategy;

    /// <summary>The probability of each column.</summary>
    public ReadOnlySpan<T> ColumnStrategy => Readable(_certifier).ColumnStrategy;

    /// <summary>Begins a new run from the nearest strategies to those given. One left empty keeps its present value.</summary>
    public void SetStart(ReadOnlySpan<T> rowStrategy, ReadOnlySpan<T> columnStrategy)
    {
        using Use use = Enter();
        CheckStart(rowStrategy, _data.Rows);
        CheckStart(columnStrategy, _data.Columns);
        Span<T> start = BeginRun(Changes.None);
        columnStrategy.CopyTo(start);
        rowStrategy.CopyTo(start[_data.Columns..]);
    }

    /// <summary>Replaces the payoffs. The next run starts warm.</summary>
    /// <param name="payoffs">The stored entries row by row: all of a dense game's, or a sparse one's in its own pattern.</param>
    public void UpdatePayoffs(ReadOnlySpan<T> payoffs)
    {
        using Use use = Enter();
        Guard.Length(payoffs, _data.Exact.EntryCount);
        Guard.Finite(payoffs);
        _data.Assign(payoffs);
        BeginRun(Changes.Operators);
    }

    /// <summary>Replaces the payoffs of a dense game. The next run starts warm.</summary>
    public void UpdatePayoffs(T[,] payoffs)
    {
        ArgumentNullException.ThrowIfNull(payoffs);
        if (payoffs.GetLength(0) != _data.Rows || payoffs.GetLength(1) != _data.Columns)
        {
            Guard.Throw(nameof(payoffs), $"is {payoffs.GetLength(0)} x {payoffs.GetLength(1)}, but the game is {_data.Rows} x {_data.Columns}");
        }

        UpdatePayoffs(payoffs.AsSpan());
    }

    private protected override Func<Stepper<T>>? OwnStepper(Method method) =>
        method is PdhgMethod ? () => new PdhgStepper<T>(CreateForm(), Context) : null;

    private PdhgForm<T> CreateForm() => _data.Working is DensePayoffs<T> payoffs
        ? new GameForm<T>(_problem, payoffs, Context)
        : new SparseGameForm<T>(_problem, _data, Context);
}
