namespace HpcSaddle.Solvers;

/// <summary>
/// A solver's own copy of a game, as the linear program of Koller, Megiddo and von Stengel (1994):
/// <code>
///   minimise -v[0]   subject to   F'v - A'x &lt;= 0,   Ex = (1, 0, ..., 0),   x &gt;= 0
/// </code>
/// x is player 1's realisation plan, and v holds the values of the root and of player 2's information sets. E and F say that
/// a set's actions share the probability of the sequence that leads to it. The multipliers y of the first rows are player 2's
/// plan, and those of the others, u, are the values of the root and of player 1's sets. A point is z = (x, v, y, u).
/// Each row of E and F is multiplied by the unit in which its value is counted.
/// </summary>
internal sealed class SequenceForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _entryOfLeaf;
    private readonly T[] _programValues;

    public SequenceForm(ExtensiveFormGame<T> game, CancellationToken cancellation)
    {
        Game = game;
        Transposed = game.SequenceFormPayoffs().Transpose();
        _entryOfLeaf = new int[game.Leaves.Length];
        for (int k = 0; k < _entryOfLeaf.Length; k++)
        {
            History leaf = game.Leaves[k];
            int start = Transposed.RowStarts[leaf.Second], end = Transposed.RowStarts[leaf.Second + 1];
            _entryOfLeaf[k] = start + Transposed.ColumnIndices[start..end].BinarySearch(leaf.First);
        }

        cancellation.ThrowIfCancellationRequested();
        (FirstUnits, SecondUnits) = (Units(player: 1), Units(player: 2));
        Program = new(BuildProgram(), null, cancellation);
        _programValues = [.. Program.Matrix.Values];
        FirstPlan = ..game.First.Count;
        SecondValues = game.First.Count..Program.Columns;
        SecondPlan = Program.Columns..(Program.Columns + game.Second.Count);
        FirstValues = SecondPlan.End..;
        Assign(game.Payoffs);
    }

    public ExtensiveFormGame<T> Game { get; }

    public ProgramData<T> Program { get; }

    /// <summary>A', from payoffs that are mapped onto [-1, 1], so that their offset and unit do not affect the run.</summary>
    public CsrMatrix<double> Transposed { get; }

    /// <summary>The middle of the payoffs that chance can reach.</summary>
    public double Middle { get; private set; }

    public double HalfRange { get; private set; }

    /// <summary>The unit of each entry of u.</summary>
    public T[] FirstUnits { get; }

    /// <summary>The unit of each entry of v.</summary>
    public T[] SecondUnits { get; }

    public Range FirstPlan { get; }

    public Range SecondValues { get; }

    public Range SecondPlan { get; }

    public Range FirstValues { get; }

    /// <summary>Takes a finite payoff for each leaf.</summary>
    [MethodImpl(Compile.Hot)]
    public void Assign(ReadOnlySpan<T> payoffs)
    {
        ReadOnlySpan<History> leaves = Game.Leaves;
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        for (int k = 0; k < leaves.Length; k++)
        {
            if (leaves[k].Chance > 0)
            {
                (least, most) = (Math.Min(least, payoffs[k].ToDouble()), Math.Max(most, payoffs[k].ToDouble()));
            }
        }

        (Middle, HalfRange) = ((0.5 * most) + (0.5 * least), (0.5 * most) - (0.5 * least));
        Span<double> entries = Transposed.WritableValues;
        entries.Clear();
        for (int k = 0; k < leaves.Length && HalfRange > 0; k++)
        {
            entries[_entryOfLeaf[k]] += leaves[k].Chance > 0 ? leaves[k].Chance * ((payoffs[k].ToDouble() - Middle) / HalfRange) : 0;
        }

        // Each of the program's first rows opens with a row of -A'.
        ReadOnlySpan<int> starts = Transposed.RowStarts;
        for (int row = 0; row < Transposed.Rows; row++)
        {
            for (int k = starts[row], place = Program.Matrix.RowStarts[row]; k < starts[row + 1]; k++)
            {
                _programValues[place++] = T.CreateTruncating(-entries[k]);
            }
        }

        Program.MatrixCopy.Assign(_programValues);
    }

    /// <summary>Gives each (row, column, value) of E or F.</summary>
    private static void ForEachFlowEntry(Sequences player, T[] units, Action<int, int, T> add)
    {
        add(0, 0, units[0]);
        for (int set = 0; set < player.Sets.Count; set++)
        {
            add(set + 1, player.Parent(set), -units[set + 1]);
            for (int sequence = player.Start(set); sequence < player.End(set); sequence++)
            {
                add(set + 1, sequence, units[set + 1]);
            }
        }
    }

    /// <summary>
    /// A' carries the probabilities of chance, so beside flow entries of 1 it would hardly count when the program is
    /// equilibrated. A set's unit is therefore a tenth of the geometric mean of its own weight of leaves and the typical one.
    /// </summary>
    private T[] Units(int player)
    {
        const double Share = 0.1, LeastWeight = 1e-12;
        Sequences sequences = Game.Of(player);
        double[] own = new double[sequences.Count], weights = new double[1 + sequences.Sets.Count];
        foreach (History leaf in Game.Leaves)
        {
            own[player == 1 ? leaf.First : leaf.Second] += leaf.Chance;
        }

        sequences.Respond(own, maximize: true, weights);
        double logarithms = 0;
        foreach (ref double weight in weights.AsSpan())
        {
            logarithms += Math.Log(weight = Math.Max(weight, LeastWeight));
        }

        double typical = Math.Exp(logarithms / weights.Length);
        return Array.ConvertAll(weights, weight => T.CreateTruncating(Share * Math.Sqrt(typical * weight)));
    }

    /// <summary>The program with zeros in the places of A'.</summary>
    private LinearProgram<T> BuildProgram()
    {
        int firstCount = Game.First.Count, secondCount = Game.Second.Count;
        int columns = firstCount + 1 + Game.Second.Sets.Count, rows = secondCount + 1 + Game.First.Sets.Count;
        List<int> rowIndices = [], columnIndices = [];
        List<T> values = [];
        foreach (History leaf in Game.Leaves)
        {
            Add(leaf.Second, leaf.First, T.Zero);
        }

        ForEachFlowEntry(Game.Second, SecondUnits, (set, sequence, value) => Add(sequence, firstCount + set, value));
        ForEachFlowEntry(Game.First, FirstUnits, (set, sequence, value) => Add(secondCount + set, sequence, value));
        T[] costs = new T[columns], lower = new T[columns], upper = new T[columns], rowLower = new T[rows], rowUpper = new T[rows];
        costs[firstCount] = -SecondUnits[0];
        rowLower[secondCount] = rowUpper[secondCount] = FirstUnits[0];
        rowLower.AsSpan(..secondCount).Fill(T.NegativeInfinity);
        lower.AsSpan(firstCount).Fill(T.NegativeInfinity);
        upper.AsSpan().Fill(T.PositiveInfinity);
        CsrMatrix<T> matrix = CsrMatrix.FromTriplets<T>(
            rows, columns, CollectionsMarshal.AsSpan(rowIndices), CollectionsMarshal.AsSpan(columnIndices), CollectionsMarshal.AsSpan(values));
        return new(costs, matrix, rowLower, rowUpper, lower, upper);

        void Add(int row, int column, T value)
        {
            rowIndices.Add(row);
            columnIndices.Add(column);
            values.Add(value);
        }
    }
}
