namespace HpcSaddle.Modeling;

/// <summary>Consecutive variables of a player, and the function that is reached by its prox on them.</summary>
/// <param name="Start">The first column.</param>
/// <param name="Function">The function, without the linear cost.</param>
/// <param name="Name">What it is, for a person.</param>
internal sealed record Block(int Start, ProxFunction<double> Function, string Name)
{
    public int Length => Function.Dimension;

    /// <summary>The restriction to a set that it stands for, if any.</summary>
    public Restriction? Set { get; init; }

    /// <summary>The rows that fix the sums of its equal parts, if any.</summary>
    public int[] SumRows { get; init; } = [];

    /// <summary>Adds the function's own slope to the reduced costs at a point. At a kink it takes the slope that leaves the least.</summary>
    public Action<ReadOnlySpan<double>, Span<double>>? AddSlope { get; init; }

    /// <summary>Whether it has no part in keeping the variables' bounds, so that none of its gradient is theirs.</summary>
    public bool HasIdleBounds { get; init; }
}
