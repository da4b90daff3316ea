namespace HpcSaddle.Solvers;

/// <summary>Repeatable directions with which to probe an operator.</summary>
internal static class Noise
{
    /// <summary>Fills a vector with numbers spread evenly over (-1, 1), and advances the state.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Fill<T>(Span<T> vector, ref ulong state)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (ref T entry in vector)
        {
            state = (state * 2862933555777941757) + 3037000493;
            entry = ((double)(long)(state ^ (state << 29)) / long.MaxValue).To<T>();
        }
    }
}
