using System.Numerics;

namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>Small games with payoffs from -9 to 9, put in other units and given blunders.</summary>
internal sealed class RestatedGame<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly Numbers s_payoffs = Numbers.Whole(-9, 9);

    private readonly Inputs _any;
    private readonly double _constant;

    public RestatedGame(Inputs any)
    {
        _any = any;
        Kind = any.Choice("blunder", Blunder.None, Blunder.Dominated, Blunder.OnePayoff);
        Size = Math.Pow(10, any.Whole("digits of the blunder", 2, 24));
        Unit = Math.Pow(10, any.Whole("digits of the unit", -9, 9));
        _constant =
            any.Flag("shifted") ? any.Choice("sign", 1, -1) * Math.Pow(10, any.Whole("digits of the constant", 0, IsFloat ? 4 : 9)) : 0;
    }

    public enum Blunder
    {
        None,

        /// <summary>Added strategies that are never better than another, and at times far worse.</summary>
        Dominated,

        /// <summary>One outcome is a disaster for a player, which may change the solution.</summary>
        OnePayoff,
    }

    public Blunder Kind { get; }

    public double Unit { get; }

    private double Size { get; }

    private static bool IsFloat => typeof(T) == typeof(float);

    /// <summary>The middle of the ordinary payoffs.</summary>
    public double Centre => Restate(0);

    public Table<T> Matrix(SolverOptions options)
    {
        Axis rows = _any.Axis("rows", 1, 6), columns = _any.Axis("columns", 1, 6);
        double[][] payoffs = _any.Rows("payoffs", s_payoffs, rows, columns);
        if (Kind == Blunder.OnePayoff)
        {
            payoffs[0][0] = _any.Choice("loser", -1, 1) * Size;
        }

        for (int side = 0; side < 2 && Kind == Blunder.Dominated; side++)
        {
            double[][] losses = _any.Rows($"losses {side}", Numbers.Whole(0, 2), _any.Axis($"added {side}", 0, 8), payoffs[0].Length);
            double[][] all = [.. payoffs, .. losses.Select(row => row.Select((loss, j) => payoffs[0][j] - (Size * loss)).ToArray())];
            payoffs = [.. Enumerable.Range(0, all[0].Length).Select(j => all.Select(row => -row[j]).ToArray())];
        }

        return Outcomes.Of<T>([.. payoffs.Select(row => row.Select(Restate).ToArray())], _any.Flag("sparse"), options);
    }

    /// <summary>A player knows their own past and one random signal. A dominated action ends the game with a huge loss.</summary>
    public Table<T> Tree(SolverOptions options)
    {
        var builder = new GameTreeBuilder();
        var outcomes = new Outcomes();
        Dictionary<string, InformationSet> sets = [];
        int leaves = 0, disaster = Kind == Blunder.OnePayoff ? _any.Whole("leaf of the disaster", 0, 7) : -1;
        Grow("root", 4, 1, []);
        ExtensiveFormSolver<T> solver = builder.Build<T>().CreateSolver(options);
        return new(solver, outcomes, set => solver.Strategy(set).ToArray());

        void End(double payoff, double chance, (InformationSet, int)[] moves)
        {
            builder.AddLeaf(Restate(payoff));
            outcomes.Add(chance, Restate(payoff), moves);
        }

        void Grow(string path, int depth, double chance, (InformationSet Set, int Action)[] moves)
        {
            int mover = depth == 0 ? 0 : (int)_any.Number(path, Numbers.Whole(1, 3).Or(0, oneIn: 12));
            if (mover == 0)
            {
                End(leaves++ == disaster ? _any.Choice("loser", -1, 1) * Size : _any.Number($"{path} pays", s_payoffs), chance, moves);
            }
            else if (mover == 3)
            {
                double left = _any.Number($"{path} goes left", Numbers.Multiples(0.125, 0, 0.875));
                builder.AddChance(left, 1 - left);
                Grow($"{path}.L", depth - 1, chance * left, moves);
                Grow($"{path}.R", depth - 1, chance * (1 - left), moves);
            }
            else
            {
                (InformationSet last, int action) = moves.LastOrDefault(move => move.Set.Player == mover);
                string name = $"{last?.Name}{action}{mover}{_any.Number($"{path} signals", Numbers.Flags(0.25))}";
                sets.TryAdd(name, Outcomes.Set(mover, name, Kind == Blunder.Dominated && _any.Flag($"{name} may resign") ? 3 : 2));
                builder.AddDecision(sets[name]);
                Grow($"{path}.L", depth - 1, chance, [.. moves, (sets[name], 0)]);
                Grow($"{path}.R", depth - 1, chance, [.. moves, (sets[name], 1)]);
                if (sets[name].Actions.Count == 3)
                {
                    End(mover == 1 ? -Size : Size, chance, [.. moves, (sets[name], 2)]);
                }
            }
        }
    }

    private double Restate(double payoff) => double.CreateChecked(T.CreateChecked(Unit * (payoff + _constant)));
}
