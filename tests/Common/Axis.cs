namespace HpcSaddle.Testing;

/// <summary>A length that arrays share. When it shrinks, the same places drop out of all of them.</summary>
internal sealed record Axis(string Name, int Length, int Least)
{
    /// <summary>Bounds the tries at each size, for a failure that needs a long array.</summary>
    private const int MostCuts = 32;

    /// <summary>A plain length is an axis that does not shrink.</summary>
    public static implicit operator Axis(int length) => new(null, length, length);

    /// <summary>Stretches of so many places: all of them, then halves, quarters and so on down to single places.</summary>
    public static IEnumerable<(int Start, int Count)> Cuts(int length)
    {
        for (int count = length; count > 0; count /= 2)
        {
            for (int start = 0; start < length && start < (long)MostCuts * count; start += count)
            {
                yield return (start, Math.Min(count, length - start));
            }
        }
    }
}
