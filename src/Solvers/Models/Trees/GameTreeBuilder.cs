namespace HpcSaddle.Solvers;

/// <summary>
/// Builds an <see cref="ExtensiveFormGame{T}"/> in prefix order: add a node, then the whole subtree of each of its children
/// in turn. The tree may be of any depth. A call that throws changes nothing.
/// </summary>
public sealed class GameTreeBuilder
{
    private const double ProbabilityTolerance = 1e-6;

    private readonly Sequences _first = new(), _second = new();
    private readonly List<History> _leaves = [];
    private readonly List<double> _payoffs = [];

    // The nodes still to be added, the next one on top.
    private readonly Stack<History> _pending = new([new(0, 0, 1)]);

    /// <summary>Adds a node at which a player chooses, with a child for each action of the set.</summary>
    /// <exception cref="ArgumentException">The player reached the set before by other moves of their own: imperfect recall.</exception>
    public void AddDecision(InformationSet informationSet)
    {
        ArgumentNullException.ThrowIfNull(informationSet);
        History here = Next();
        bool isFirst = informationSet.Player == 1;
        (Sequences sequences, int parent) = isFirst ? (_first, here.First) : (_second, here.Second);
        int set = sequences.Find(informationSet);
        if (set < 0)
        {
            set = sequences.Add(informationSet, parent);
        }
        else if (sequences.Parent(set) != parent)
        {
            Guard.Throw(nameof(informationSet), $"'{informationSet.Name}' is reached after different moves of its own player, which is imperfect recall");
        }

        _pending.Pop();
        for (int sequence = sequences.End(set) - 1; sequence >= sequences.Start(set); sequence--)
        {
            _pending.Push(isFirst ? here with { First = sequence } : here with { Second = sequence });
        }
    }

    /// <summary>Adds a move of chance, with a child for each probability. They must add up to 1 within 1e-6, and are scaled to 1.</summary>
    public void AddChance(params ReadOnlySpan<double> probabilities)
    {
        History here = Next();
        double sum = 0;
        foreach (double probability in probabilities)
        {
            Guard.NonNegative(probability, nameof(probabilities));
            sum += probability;
        }

        if (Math.Abs(sum - 1) > ProbabilityTolerance)
        {
            Guard.Throw(nameof(probabilities), FormattableString.Invariant($"add up to {sum}, not to 1"));
        }

        _pending.Pop();
        for (int k = probabilities.Length - 1; k >= 0; k--)
        {
            _pending.Push(here with { Chance = here.Chance * (probabilities[k] / sum) });
        }
    }

    /// <summary>Adds an end of the game, with what player 1 wins from player 2.</summary>
    public void AddLeaf(double payoff)
    {
        Guard.Finite(payoff);
        _leaves.Add(Next());
        _payoffs.Add(payoff);
        _pending.Pop();
    }

    /// <summary>The game, once every child has been added.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="InvalidOperationException">The tree is incomplete, or a payoff is too large for <typeparamref name="T"/>.</exception>
    public ExtensiveFormGame<T> Build<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.FloatOrDouble<T>();
        if (_pending.Count > 0)
        {
            throw new InvalidOperationException($"The tree is incomplete: {_pending.Count} more subtrees are needed.");
        }

        var payoffs = new T[_payoffs.Count];
        for (int leaf = 0; leaf < payoffs.Length; leaf++)
        {
            payoffs[leaf] = T.CreateTruncating(_payoffs[leaf]);
            if (!T.IsFinite(payoffs[leaf]))
            {
                throw new InvalidOperationException($"The payoff of leaf {leaf} is too large for float.");
            }
        }

        // A complete builder can no longer change, so the game may share its parts.
        return new(_first, _second, _leaves, payoffs);
    }

    private History Next() => _pending.TryPeek(out History next) ? next : throw new InvalidOperationException("The tree is already complete.");
}

/// <summary>The way to a node: each player's sequence, and the probability that chance plays along.</summary>
internal readonly record struct History(int First, int Second, double Chance)
{
    public int Sequence(int player) => player == 1 ? First : Second;
}
