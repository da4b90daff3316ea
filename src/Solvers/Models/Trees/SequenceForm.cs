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
    // In units. The first keeps sums finite, and the second keeps the program's squares finite in float.
    private const double LargestPayoff = 1e300, LargestEntry = 1e15;

    // What is left where the leaves of an entry cancel. As an entry it would throw the program's scaling.
    private const double Dust = 1e-14;

    private readonly int[] _entryOfLeaf;
    private readonly double[] _payoffs, _entries;

    // The program's values on their way to its own copy.
    private readonly CsrMatrix<T> _programMatrix;

    private bool _isProgramStale;

    public SequenceForm(ExtensiveFormGame<T> game, CancellationToken cancellation, bool posesLate = false)
    {
        PosesLate = posesLate;
        Game = game;
        (Transposed, _entryOfLeaf) = LeafPattern.Of(game.Leaves, game.Second.Count, game.First.Count, cancellation);
        (_payoffs, _entries) = (new double[game.Leaves.Length], new double[Transposed.EntryCount]);
        Stakes = new(game.First.Count + game.Second.Count, maximizer: ..game.First.Count);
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

    /// <summary>Whether the program waits for <see cref="TryPoseProgram"/>, since a run may end without it.</summary>
    public bool PosesLate { get; }

    /// <summary>Its strategies are player 1's sequences, and then player 2's.</summary>
    public Stakes Stakes { get; }

    /// <summary>Each leaf's payoff less the centre of the stakes, in units. So their offset and unit do not affect the run.</summary>
    public ReadOnlySpan<double> Payoffs => _payoffs;

    /// <summary>A', from <see cref="Payoffs"/>. The program's is the same between sequences that are not barred.</summary>
    public CsrMatrix<double> Transposed { get; }

    /// <summary>Half of the unit of <see cref="Payoffs"/>.</summary>
    public double HalfUnit { get; private set; }

    /// <summary>No payoff of the program is larger in size, in units.</summary>
    public double Bound { get; private set; }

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
        Elementwise.Convert<T, double>(payoffs, _payoffs);
        Survey(cancellation);
        Stakes.Narrow(mayBar: true);
        HalfUnit = ChooseHalfUnit(cancellation);
        Span<double> entries = Transposed.WritableValues;
        entries.Clear();
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            _payoffs[k] = Math.Clamp(InUnits(_payoffs[k]), -LargestPayoff, LargestPayoff);
            entries[_entryOfLeaf[k]] += leaves[k].Chance * _payoffs[k];
        }

        Pose(cancellation);
    }

    /// <summary>
    /// Makes the program the game that the stakes allow. A barred sequence is fixed at 0, or has its row made free.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Pose(CancellationToken cancellation = default)
    {
        ReadOnlySpan<History> leaves = Game.Leaves;
        int firstCount = Game.First.Count;
        for (int k = 0; k < firstCount; k++)
        {
            Program.Upper[k] = Stakes.Bars(k) ? T.Zero : T.PositiveInfinity;
        }

        for (int k = 0; k < Game.Second.Count; k++)
        {
            Program.RowUpper[k] = Stakes.Bars(firstCount + k) ? T.PositiveInfinity : T.Zero;
        }

        Bound = Math.Min(LargestEntry, Math.Max(-InUnits(Stakes.Least), InUnits(Stakes.Most)));
        Span<double> entries = _entries;
        entries.Clear();
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            (int first, int second, double chance) = (leaves[k].First, firstCount + leaves[k].Second, leaves[k].Chance);
            if (Stakes.BarsAny && (Stakes.Bars(first) || Stakes.Bars(second)))
            {
                Stakes.NoteOutcome(first, second, Stakes.Centre + (2 * (HalfUnit * _payoffs[k])), chance);
            }
            else
            {
                entries[_entryOfLeaf[k]] += Math.Clamp(chance * _payoffs[k], -LargestEntry, LargestEntry);
            }
        }

        // Each of the program's first rows opens with a row of -A'.
        ReadOnlySpan<int> starts = Transposed.RowStarts;
        Span<T> values = _programMatrix.WritableValues;
        for (int row = 0; row < Transposed.Rows; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int k = starts[row], place = Program.Matrix.RowStarts[row]; k < starts[row + 1]; k++)
            {
                values[place++] = Math.Abs(entries[k]) < Dust ? T.Zero : T.CreateTruncating(-entries[k]);
            }
        }

        _isProgramStale = true;
        if (!PosesLate)
        {
            TryPoseProgram(cancellation);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>Hands the program its matrix and equilibrates that, if it is new. False if the token cut that short.</summary>
    public bool TryPoseProgram(CancellationToken cancellation)
    {
        if (_isProgramStale)
        {
            Program.SetMatrix(_programMatrix.Values, cancellation);
            _isProgramStale = cancellation.IsCancellationRequested;
            Program.Refresh();
        }

        return !_isProgramStale;
    }

    private double InUnits(double payoff) => ((0.5 * payoff) - (0.5 * Stakes.Centre)) / HalfUnit;

    /// <summary>Finds the stakes from the leaves that chance can reach.</summary>
    [MethodImpl(Compile.Hot)]
    private void Survey(CancellationToken cancellation)
    {
        ReadOnlySpan<History> leaves = Game.Leaves;
        Span<double> first = Stakes.Worst[..Game.First.Count], second = Stakes.Worst[Game.First.Count..];
        first.Fill(double.PositiveInfinity);
        second.Fill(double.NegativeInfinity);
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (leaves[k].Chance > 0)
            {
                first[leaves[k].First] = double.MinNative(first[leaves[k].First], _payoffs[k]);
                second[leaves[k].Second] = double.MaxNative(second[leaves[k].Second], _payoffs[k]);
            }
        }

        (double least, double most) = (Reduction.Range<double>(first).Min, Reduction.Range<double>(second).Max);
        Stakes.Begin(Game.First.PlaySafe(first, maximize: true), Game.Second.PlaySafe(second, maximize: false), least, most);
        double previous = Stakes.Maximin;
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (leaves[k].Chance > 0)
            {
                Stakes.Distances.AddHalfDistance(_payoffs[k], Stakes.Maximin);
                Stakes.Distances.AddHalfDistance(_payoffs[k], previous);
                previous = _payoffs[k];
            }
        }

        Stakes.End();
    }

    /// <summary>The furthest allowed payoff from the centre. A rare jackpot counts only by its chance.</summary>
    [MethodImpl(Compile.Hot)]
    private double ChooseHalfUnit(CancellationToken cancellation)
    {
        const double Rare = 8;
        ReadOnlySpan<History> leaves = Game.Leaves;
        double halfCentre = 0.5 * Stakes.Centre, furthest = 0, weightiest = 0, likeliest = 0;
        for (int k = 0; k < leaves.Length; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (leaves[k].Chance > 0 && !Stakes.Bars(leaves[k].First) && !Stakes.Bars(Game.First.Count + leaves[k].Second))
            {
                double distance = Math.Abs((0.5 * _payoffs[k]) - halfCentre);
                furthest = double.MaxNative(furthest, distance);
                weightiest = double.MaxNative(weightiest, leaves[k].Chance * distance);
                likeliest = double.MaxNative(likeliest, leaves[k].Chance);
            }
        }

        return weightiest > 0 ? Math.Min(furthest, Rare * weightiest / likeliest) : Stakes.HalfWidth > 0 ? Stakes.HalfWidth : 1;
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
