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

    // The program's values on their way to its own copy.
    private readonly CsrMatrix<T> _programMatrix;

    public SequenceForm(ExtensiveFormGame<T> game, CancellationToken cancellation)
    {
        Game = game;
        (Transposed, _entryOfLeaf) = LeafPattern.Of(game.Leaves, game.Second.Count, game.First.Count, cancellation);
        (FirstUnits, SecondUnits) = (Units(player: 1, cancellation), Units(player: 2, cancellation));
        LinearProgram<T> program = BuildProgram(cancellation);
        (Program, _programMatrix) = (new(program, null, cancellation), program.Matrix);
        FirstPlan = ..game.First.Count;
        SecondValues = game.First.Count..Program.Columns;
        SecondPlan = Program.Columns..(Program.Columns + game.Second.Count);
        FirstValues = SecondPlan.End..;
        Assign(game.Payoffs, cancellation);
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
    public void Assign(ReadOnlySpan<T> payoffs, CancellationToken cancellation = default)
    {
        ReadOnlySpan<History> leaves = Game.Leaves;
        double least = double.PositiveInfinity, most = double.NegativeInfinity;
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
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
            cancellation.ThrowIfCancellationRequested();
            entries[_entryOfLeaf[k]] += leaves[k].Chance > 0 ? leaves[k].Chance * ((payoffs[k].ToDouble() - Middle) / HalfRange) : 0;
        }

        // Each of the program's first rows opens with a row of -A'.
        ReadOnlySpan<int> starts = Transposed.RowStarts;
        Span<T> values = _programMatrix.WritableValues;
        for (int row = 0; row < Transposed.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = starts[row], place = Program.Matrix.RowStarts[row]; k < starts[row + 1]; k++)
            {
                values[place++] = T.CreateTruncating(-entries[k]);
            }
        }

        Program.SetMatrix(values);
    }

    /// <summary>E or F. A set comes after the sequence that leads to it, so each row is in order.</summary>
    [MethodImpl(Compile.Hot)]
    private static CsrMatrix<T> Flow(Sequences player, T[] units, CancellationToken cancellation)
    {
        int[] starts = new int[units.Length + 1], indices = new int[player.Count + player.Sets.Count];
        var values = new T[indices.Length];
        (values[0], starts[1]) = (units[0], 1);
        for (int set = 0, place = 1; set < player.Sets.Count; starts[++set + 1] = place)
        {
            cancellation.ThrowIfCancellationRequested();
            (indices[place], values[place++]) = (player.Parent(set), -units[set + 1]);
            for (int sequence = player.Start(set); sequence < player.End(set); sequence++)
            {
                (indices[place], values[place++]) = (sequence, units[set + 1]);
            }
        }

        return new(starts, indices, values, units.Length, player.Count);
    }

    /// <summary>
    /// A' carries the probabilities of chance, so beside flow entries of 1 it would hardly count when the program is
    /// equilibrated. A set's unit is therefore a tenth of the geometric mean of its own weight of leaves and the typical one.
    /// </summary>
    private T[] Units(int player, CancellationToken cancellation)
    {
        const double Share = 0.1, LeastWeight = 1e-12;
        Sequences sequences = Game.Of(player);
        double[] own = new double[sequences.Count], weights = new double[1 + sequences.Sets.Count];
        foreach (History leaf in Game.Leaves)
        {
            cancellation.ThrowIfCancellationRequested();
            own[leaf.Sequence(player)] += leaf.Chance;
        }

        sequences.Respond(own, maximize: true, weights);
        double logarithms = 0;
        foreach (ref double weight in weights.AsSpan())
        {
            cancellation.ThrowIfCancellationRequested();
            logarithms += Math.Log(weight = Math.Max(weight, LeastWeight));
        }

        double typical = Math.Exp(logarithms / weights.Length);
        return Array.ConvertAll(weights, weight => T.CreateTruncating(Share * Math.Sqrt(typical * weight)));
    }

    private LinearProgram<T> BuildProgram(CancellationToken cancellation)
    {
        CsrMatrix<T> matrix = BuildMatrix(cancellation);
        (int firstCount, int secondCount, int rows, int columns) = (Game.First.Count, Game.Second.Count, matrix.Rows, matrix.Columns);
        T[] costs = new T[columns], lower = new T[columns], upper = new T[columns], rowLower = new T[rows], rowUpper = new T[rows];
        costs[firstCount] = -SecondUnits[0];
        rowLower[secondCount] = rowUpper[secondCount] = FirstUnits[0];
        rowLower.AsSpan(..secondCount).Fill(T.NegativeInfinity);
        lower.AsSpan(firstCount).Fill(T.NegativeInfinity);
        upper.AsSpan().Fill(T.PositiveInfinity);
        cancellation.ThrowIfCancellationRequested();
        return new(costs, matrix, rowLower, rowUpper, lower, upper);
    }

    /// <summary>The rows of (A', F') and then those of E, with zeros in the places of A'.</summary>
    [MethodImpl(Compile.Hot)]
    private CsrMatrix<T> BuildMatrix(CancellationToken cancellation)
    {
        CsrMatrix<T> e = Flow(Game.First, FirstUnits, cancellation), f = Flow(Game.Second, SecondUnits, cancellation);
        RowView<T> rowsOfE = new(e), columnsOfF = new(new ColumnCopy<T>(f, cancellation).Matrix);
        int[] starts = new int[f.Columns + e.Rows + 1];
        int[] indices = new int[Guard.Fits((long)Transposed.EntryCount + f.EntryCount + e.EntryCount, "game")];
        var values = new T[indices.Length];
        for (int row = 0, place = 0; row < starts.Length - 1; starts[++row] = place)
        {
            cancellation.ThrowIfCancellationRequested();
            if (row < f.Columns)
            {
                ReadOnlySpan<int> reached = Transposed.ColumnIndices[Transposed.RowStarts[row]..Transposed.RowStarts[row + 1]];
                reached.CopyTo(indices.AsSpan(place));
                place = Append(columnsOfF, row, firstColumn: e.Columns, place + reached.Length);
            }
            else
            {
                place = Append(rowsOfE, row - f.Columns, firstColumn: 0, place);
            }
        }

        return new(starts, indices, values, starts.Length - 1, e.Columns + f.Rows);

        int Append(RowView<T> source, int row, int firstColumn, int place)
        {
            ReadOnlySpan<T> entries = source.Entries(row);
            for (int k = 0; k < entries.Length; k++)
            {
                (indices[place + k], values[place + k]) = (firstColumn + source.Column(row, k), entries[k]);
            }

            return place + entries.Length;
        }
    }
}
