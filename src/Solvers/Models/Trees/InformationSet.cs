namespace HpcSaddle.Solvers;

/// <summary>
/// Decision nodes that their player cannot tell apart, and so plays alike. Nodes belong together when they are given the
/// same object; the names are only for display.
/// </summary>
public sealed class InformationSet
{
    /// <summary>Describes a choice of player 1, who maximises, or of player 2.</summary>
    public InformationSet(int player, string name, params IEnumerable<string> actions)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(actions);
        CheckPlayer(player);
        string[] copy = [.. actions];
        if (copy.Length == 0 || Array.IndexOf(copy, null) >= 0)
        {
            Guard.Throw(nameof(actions), "must hold at least one name, and no null");
        }

        (Player, Name, Actions) = (player, name, Array.AsReadOnly(copy));
    }

    /// <summary>1 or 2.</summary>
    public int Player { get; }

    /// <summary>What the player knows here.</summary>
    public string Name { get; }

    /// <summary>The moves, in the order of each node's children.</summary>
    public IReadOnlyList<string> Actions { get; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal static void CheckPlayer(int player)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(player, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(player, 2);
    }
}
