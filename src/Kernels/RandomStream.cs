namespace HpcSaddle.Kernels;

/// <summary>A 64-bit linear congruential generator, of which only the high half is used. It is the same on every runtime.</summary>
internal struct RandomStream
{
    private ulong _state;

    public RandomStream(int seed)
    {
        // Mixed, so that neighbouring seeds give unrelated streams.
        ulong mixed = ((ulong)(uint)seed + 1) * 0x9E3779B97F4A7C15;
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        _state = mixed ^ (mixed >> 27);
    }

    /// <summary>A number from 0 to count - 1.</summary>
    [MethodImpl(Compile.Inline)]
    public int Next(int count)
    {
        _state = (_state * 6364136223846793005) + 1442695040888963407;
        return (int)(((_state >> 32) * (uint)count) >> 32);
    }

    /// <summary>Fills a vector with numbers spread evenly over (-1, 1), as a direction with which to probe.</summary>
    [MethodImpl(Compile.Hot)]
    public void Fill<T>(Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int Half = 1 << 22;
        foreach (ref T entry in vector)
        {
            entry = ((Next(2 * Half) + 0.5 - Half) / Half).To<T>();
        }
    }

    [MethodImpl(Compile.Hot)]
    public void Shuffle(Span<int> items)
    {
        RandomStream stream = this;
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = stream.Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }

        this = stream;
    }
}
