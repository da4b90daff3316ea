using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>A game as its outcomes. A move is an information set and an action; a matrix game has one set a player.</summary>
internal sealed class Outcomes
{
    private readonly List<(Rational Chance, double Payoff, (InformationSet Set, int Action)[] Moves)> _leaves = [];
    private bool _isSparse;

    public IEnumerable<double> Payoffs => _leaves.Where(leaf => leaf.Chance.Sign > 0).Select(leaf => leaf.Payoff);

    /// <summary>Creates a solver for a matrix, and gives its outcomes and the play that the solver holds.</summary>
    public static Table<T> Of<T>(double[][] payoffs, bool sparse, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        InformationSet rows = Set(1, "", payoffs.Length), columns = Set(2, "", payoffs[0].Length);
        var matrix =
            new DenseMatrix<T>(payoffs.Length, payoffs[0].Length, [.. payoffs.SelectMany(row => row).Select(T.CreateChecked)]);
        var outcomes = new Outcomes { _isSparse = sparse };
        for (int k = 0; k < matrix.Values.Length; k++)
        {
            outcomes.Add(1, double.CreateChecked(matrix.Values[k]), [(rows, k / matrix.Columns), (columns, k % matrix.Columns)]);
        }

        MatrixGameSolver<T> solver =
            new MatrixGame<T>(sparse ? CsrMatrix.FromDense(matrix.AsSpan2D()) : matrix).CreateSolver(options);
        return new(solver, outcomes, set => (set == rows ? solver.RowStrategy : solver.ColumnStrategy).ToArray());
    }

    public static InformationSet Set(int player, string name, int actions) =>
        new(player, name, [.. Enumerable.Range(0, actions).Select(action => $"{action}")]);

    public void Add(Rational chance, double payoff, (InformationSet Set, int Action)[] moves) => _leaves.Add((chance, payoff, moves));

    /// <summary>What the two best responses get, exactly. The game's value lies between them.</summary>
    public (Rational Least, Rational Most) BestReplies(Func<InformationSet, Rational[]> play) => (-Best(2, play), Best(1, play));

    /// <summary>The expectation of the payoff's distance from its mean.</summary>
    public double Spread(Func<InformationSet, Rational[]> play)
    {
        Rational[] odds =
            [.. _leaves.Select(leaf => leaf.Moves.Aggregate(leaf.Chance, (odds, move) => odds * play(move.Set)[move.Action]))];
        var mean = Rational.Sum(_leaves.Select((leaf, k) => odds[k] * leaf.Payoff));
        return (double)Rational.Sum(_leaves.Select((leaf, k) => odds[k] * Rational.Abs(leaf.Payoff - mean)));
    }

    /// <summary>
    /// The lower quartile of the payoffs' distances from the maximin payoff and from the payoff before, each rounded down to a
    /// power of 2; or the last distance before a jump by more than 256 times, if that comes first.
    /// </summary>
    public double Floor()
    {
        double maximin = Maximin(0, [.. _leaves.Where(leaf => leaf.Chance.Sign > 0)
            .Select(leaf => (leaf.Payoff, leaf.Moves.Where(move => move.Set.Player == 1).ToArray()))]);
        double[] stored = [.. Payoffs.Where(payoff => payoff != 0 || !_isSparse)];
        double[] distances = [.. stored.Zip(stored.Prepend(maximin)).Concat(stored.Select(payoff => (payoff, maximin)))
            .Concat(stored.Length < Payoffs.Count() ? [(0, maximin)] : [])
            .Where(pair => Math.Abs(pair.Item1 - pair.Item2) > 8.9e-16 * Math.Abs(pair.Item1))
            .Select(pair => Math.ScaleB(1, Math.ILogB(pair.Item1 - pair.Item2))).Order()];
        return distances.Take((distances.Length + 3) / 4)
            .TakeWhile((distance, k) => k == 0 || distance <= 256 * distances[k - 1]).LastOrDefault();
    }

    /// <summary>What player 1 is sure of, whatever chance and player 2 do.</summary>
    private static double Maximin(int depth, (double Payoff, (InformationSet Set, int Action)[] Own)[] leaves) =>
        leaves.Where(leaf => leaf.Own.Length == depth).Select(leaf => leaf.Payoff)
            .Concat(leaves.Where(leaf => leaf.Own.Length > depth).GroupBy(leaf => leaf.Own[depth].Set)
                .Select(set => set.GroupBy(leaf => leaf.Own[depth].Action).Max(action => Maximin(depth + 1, [.. action]))))
            .Min();

    private Rational Best(int player, Func<InformationSet, Rational[]> play) => Best(0, [.. _leaves.Select(leaf => (
        leaf.Moves.Where(move => move.Set.Player != player)
            .Aggregate(leaf.Chance * (player == 1 ? leaf.Payoff : -leaf.Payoff), (worth, move) => worth * play(move.Set)[move.Action]),
        leaf.Moves.Where(move => move.Set.Player == player).ToArray()))]);

    /// <summary>The most that a player gets from leaves that share the player's first moves.</summary>
    private static Rational Best(int depth, (Rational Worth, (InformationSet Set, int Action)[] Own)[] leaves) =>
        Rational.Sum(leaves.Where(leaf => leaf.Own.Length == depth).Select(leaf => leaf.Worth))
        + Rational.Sum(leaves.Where(leaf => leaf.Own.Length > depth).GroupBy(leaf => leaf.Own[depth].Set)
            .Select(set => set.GroupBy(leaf => leaf.Own[depth].Action).Max(action => Best(depth + 1, [.. action]))));
}

/// <summary>A game's solver, with what it takes to judge its answer.</summary>
internal sealed record Table<T>(Solver<T> Solver, Outcomes Outcomes, Func<InformationSet, T[]> Strategy) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The solver's present strategies, each divided by its sum.</summary>
    public Func<InformationSet, Rational[]> Play()
    {
        Dictionary<InformationSet, Rational[]> known = [];
        return set => known.TryGetValue(set, out Rational[] odds) ? odds : known[set] = Normalize(Strategy(set));
    }

    public void Dispose() => Solver.Dispose();

    private static Rational[] Normalize(T[] weights)
    {
        Assert.DoesNotContain(weights, weight => weight < T.Zero);
        Rational[] exact = [.. weights.Select(weight => (Rational)double.CreateChecked(weight))];
        var sum = Rational.Sum(exact);
        Assert.Equal(1, (double)sum, 1e-5);
        return [.. exact.Select(weight => weight / sum)];
    }
}
