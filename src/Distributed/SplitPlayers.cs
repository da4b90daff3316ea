namespace HpcSaddle.Distributed;

/// <summary>The players whose blocks are spread over the processes. Any other is replicated: every process describes all of it.</summary>
public enum SplitPlayers
{
    /// <summary>x is split, and y is replicated or absent.</summary>
    Minimizer,

    /// <summary>y is split, and x is replicated.</summary>
    Maximizer,

    /// <summary>Both are split, and each process's coupling joins its own x to its own y.</summary>
    Both,
}
