namespace HpcSaddle.Solvers;

/// <summary>
/// One player's sequences of own moves. Sequence 0 is empty, and each action of each information set ends one other. A set
/// comes after the sets that lead to it, so a plain loop visits the tree from the root or from the leaves.
/// </summary>
internal sealed class Sequences
{
    private readonly Dictionary<InformationSet, int> _indices = [];
    private readonly List<int> _parents = [], _starts = [1];

    public List<InformationSet> Sets { get; } = [];

    public int Count => _starts[^1];

    /// <summary>The sequence that leads to a set.</summary>
    public int Parent(int set) => _parents[set];

    /// <summary>The sequence that ends in a set's first action; its other actions follow.</summary>
    public int Start(int set) => _starts[set];

    public int End(int set) => _starts[set + 1];

    /// <summary>The set's index, or -1.</summary>
    public int Find(InformationSet set) => _indices.TryGetValue(set, out int index) ? index : -1;

    public int Add(InformationSet set, int parent)
    {
        _starts.Add(Guard.Fits((long)Count + set.Actions.Count, "game", "sequences"));
        _parents.Add(parent);
        _indices.Add(set, Sets.Count);
        Sets.Add(set);
        return Sets.Count - 1;
    }

    /// <summary>
    /// Turns a weight per sequence into a probability per action (at the same index), in place. Negative weights count as 0,
    /// and a set with no weight is played uniformly.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Normalize(Span<double> weights)
    {
        weights[0] = 1;
        for (int set = 0; set < Sets.Count; set++)
        {
            Span<double> actions = weights[Start(set)..End(set)];
            double sum = 0;
            foreach (ref double weight in actions)
            {
                // The factor keeps a sum of huge weights finite, and being a power of two, it changes no ratio.
                sum += weight = Math.Max(0, weight) * (1.0 / (1L << 32));
            }

            foreach (ref double weight in actions)
            {
                weight = sum > 0 ? weight / sum : 1.0 / actions.Length;
            }
        }
    }

    /// <summary>Turns action probabilities into a realisation plan, the probability of playing each whole sequence, in place.</summary>
    [MethodImpl(Compile.Hot)]
    public void Realize(Span<double> probabilities)
    {
        for (int set = 0; set < Sets.Count; set++)
        {
            double reach = probabilities[Parent(set)];
            foreach (ref double probability in probabilities[Start(set)..End(set)])
            {
                probability *= reach;
            }
        }
    }

    /// <summary>
    /// Backward induction on what each sequence earns at once, which is overwritten. Gives the value of a best response from
    /// the root and then from each set.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public void Respond(Span<double> earnings, bool maximize, Span<double> values)
    {
        for (int set = Sets.Count - 1; set >= 0; set--)
        {
            double best = earnings[Start(set)];
            foreach (double earning in earnings[(Start(set) + 1)..End(set)])
            {
                best = maximize ? Math.Max(best, earning) : Math.Min(best, earning);
            }

            earnings[Parent(set)] += values[set + 1] = best;
        }

        values[0] = earnings[0];
    }

    /// <summary>
    /// Turns the worst payoff at which each sequence ends the game into the worst that it can lead to, when the player goes on
    /// in the safest way. Gives that of the whole game.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public double PlaySafe(Span<double> worst, bool maximize)
    {
        for (int set = Sets.Count - 1; set >= 0; set--)
        {
            (double least, double most) = Reduction.Range<double>(worst[Start(set)..End(set)]);
            worst[Parent(set)] = maximize ? Math.Min(worst[Parent(set)], most) : Math.Max(worst[Parent(set)], least);
        }

        return worst[0];
    }
}
