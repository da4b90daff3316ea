namespace HpcSaddle.Solvers.Tests;

/// <summary>A small random game with two actions at every node, and best replies found by trying every pure strategy.</summary>
internal sealed class RandomTree
{
    private const int Leaf = 0, Chance = 3;

    private static readonly Numbers s_movers = Numbers.Whole(1, Chance).Or(Leaf, oneIn: 12) with
    {
        Show = mover => mover switch { Leaf => "leaf", Chance => "chance", _ => $"player {mover}" },
    };

    private readonly Inputs _any;
    private readonly Dictionary<string, InformationSet> _sets = [];
    private readonly Node _root;

    public RandomTree(Inputs any)
    {
        _any = any;
        _root = Grow("root", 4, "", "");
    }

    public GameTreeBuilder Builder { get; } = new();

    /// <summary>The least that player 2 can concede to the given play, and the most that player 1 can win from it.</summary>
    public (double Least, double Most) BestReplies(Func<InformationSet, double[]> play)
    {
        Dictionary<InformationSet, double> firstAction = _sets.Values.ToDictionary(set => set, set => play(set)[0] / play(set).Sum());
        IEnumerable<double> Replies(int player)
        {
            List<InformationSet> own = [.. _sets.Values.Where(set => set.Player == player)];
            return Enumerable.Range(0, 1 << own.Count)
                .Select(bits => Value(_root, set => set.Player == player ? (bits >> own.IndexOf(set)) & 1 : firstAction[set]));
        }

        return (Replies(2).Min(), Replies(1).Max());
    }

    private static double Value(Node node, Func<InformationSet, double> firstAction)
    {
        double share = node.Set is null ? node.Number : firstAction(node.Set);
        return node.Left is null ? node.Number : (share * Value(node.Left, firstAction)) + ((1 - share) * Value(node.Right, firstAction));
    }

    /// <summary>A player knows their own past and one random signal, which gives perfect recall. A subtree shrinks to a leaf.</summary>
    private Node Grow(string path, int depth, string first, string second)
    {
        int player = depth == 0 ? Leaf : (int)_any.Number(path, s_movers);
        if (player == Leaf)
        {
            double payoff = _any.Whole($"{path} pays", -9, 9);
            Builder.AddLeaf(payoff);
            return new(payoff, null, null, null);
        }

        if (player == Chance)
        {
            double probability = _any.Number($"{path} goes left", Numbers.Multiples(0.125, 0, 0.875));
            Builder.AddChance(probability, 1 - probability);
            return new(probability, null, Grow($"{path}.L", depth - 1, first, second), Grow($"{path}.R", depth - 1, first, second));
        }

        string knowledge = $"{player}{(player == 1 ? first : second)}{_any.Number($"{path} signals", Numbers.Flags(0.25))}";
        _sets.TryAdd(knowledge, new(player, knowledge, "L", "R"));
        Builder.AddDecision(_sets[knowledge]);
        Node After(char move) => Grow($"{path}.{move}", depth - 1, player == 1 ? knowledge + move : first, player == 2 ? knowledge + move : second);
        return new(0, _sets[knowledge], After('L'), After('R'));
    }

    private sealed record Node(double Number, InformationSet Set, Node Left, Node Right);
}
