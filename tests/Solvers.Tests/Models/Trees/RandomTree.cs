namespace HpcSaddle.Solvers.Tests;

/// <summary>A small random game with two actions at every node, and best replies found by trying every pure strategy.</summary>
internal sealed class RandomTree
{
    private readonly Random _random;
    private readonly Dictionary<string, InformationSet> _sets = [];
    private readonly Node _root;

    public RandomTree(int seed)
    {
        _random = new(seed);
        _root = Grow(4, "", "");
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

    /// <summary>A player knows their own past and one random signal, which gives perfect recall.</summary>
    private Node Grow(int depth, string first, string second)
    {
        if (depth == 0 || _random.Next(12) == 0)
        {
            double payoff = _random.Next(-9, 10);
            Builder.AddLeaf(payoff);
            return new(payoff, null, null, null);
        }

        int player = _random.Next(3);
        if (player == 0)
        {
            double probability = _random.Next(8) / 8.0;
            Builder.AddChance(probability, 1 - probability);
            return new(probability, null, Grow(depth - 1, first, second), Grow(depth - 1, first, second));
        }

        string knowledge = $"{player}{(player == 1 ? first : second)}{_random.Next(4) / 3}";
        _sets.TryAdd(knowledge, new(player, knowledge, "L", "R"));
        Builder.AddDecision(_sets[knowledge]);
        Node After(char move) => player == 1 ? Grow(depth - 1, knowledge + move, second) : Grow(depth - 1, first, knowledge + move);
        return new(0, _sets[knowledge], After('L'), After('R'));
    }

    private sealed record Node(double Number, InformationSet Set, Node Left, Node Right);
}
