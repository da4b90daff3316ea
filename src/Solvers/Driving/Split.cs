namespace HpcSaddle.Solvers;

/// <summary>The ranges of z of which each process holds only its own entries. The others are replicated, bit for bit.</summary>
[Flags]
internal enum Split
{
    None = 0,
    X = 1,
    Y = 2,
    XMultipliers = 4,
    YMultipliers = 8,
}
