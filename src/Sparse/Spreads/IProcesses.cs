namespace HpcSaddle.Sparse;

/// <summary>What a <see cref="Spread"/> needs of the processes that share a solve. Both methods are collective.</summary>
internal interface IProcesses
{
    int Rank { get; }

    /// <summary>Replaces floats, doubles or longs by their sums over the processes.</summary>
    void Sum<T>(Span<T> values)
        where T : unmanaged;

    /// <summary>Replaces doubles by their maxima over the processes. NaN wins.</summary>
    void Max(Span<double> values);
}
