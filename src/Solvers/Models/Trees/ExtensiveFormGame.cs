namespace HpcSaddle.Solvers;

/// <summary>
/// A two-player zero-sum game tree with chance, hidden information and perfect recall. Player 1 maximises.
/// <see cref="GameTreeBuilder"/> makes one.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class ExtensiveFormGame<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<History> _leaves;
    private readonly T[] _payoffs;

    internal ExtensiveFormGame(Sequences first, Sequences second, List<History> leaves, T[] payoffs) =>
        (First, Second, _leaves, _payoffs) = (first, second, leaves, payoffs);

    /// <summary>What player 1 wins at each leaf, in the order in which the leaves were added.</summary>
    public ReadOnlySpan<T> Payoffs => _payoffs;

    internal Sequences First { get; }

    internal Sequences Second { get; }

    internal ReadOnlySpan<History> Leaves => CollectionsMarshal.AsSpan(_leaves);

    /// <summary>The information sets of player 1 or 2, in the order in which they first appear.</summary>
    public IReadOnlyList<InformationSet> InformationSets(int player) => Of(player).Sets.AsReadOnly();

    /// <summary>
    /// The sequence-form payoff matrix, with a row for each sequence of player 1 and a column for each of player 2: first
    /// the empty one, then one for each action of each information set. An entry is stored wherever a leaf is reached.
    /// </summary>
    public CsrMatrix<double> SequenceFormPayoffs()
    {
        int[] rows = new int[_leaves.Count], columns = new int[_leaves.Count];
        double[] values = new double[_leaves.Count];
        for (int k = 0; k < values.Length; k++)
        {
            (rows[k], columns[k], values[k]) = (_leaves[k].First, _leaves[k].Second, _leaves[k].Chance * _payoffs[k].ToDouble());
        }

        return CsrMatrix.FromTriplets<double>(First.Count, Second.Count, rows, columns, values);
    }

    /// <summary>Allocates everything that solving needs.</summary>
    /// <exception cref="ArgumentException">The named method does not fit.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled during set-up.</exception>
    public ExtensiveFormSolver<T> CreateSolver(SolverOptions? options = null, CancellationToken cancellationToken = default) =>
        new(this, options, cancellationToken);

    internal Sequences Of(int player)
    {
        InformationSet.CheckPlayer(player);
        return player == 1 ? First : Second;
    }
}
