using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Counts an analysis' work against its limits, watches its token, and owns its temporary memory.</summary>
/// <remarks>That memory is native: it needs no zeroing or pinning, and the next analysis finds it still in the cache.</remarks>
internal sealed unsafe class AnalysisBudget(LdlLimits limits, long blockBytes, CancellationToken cancellation) : IDisposable
{
    /// <summary>Each block starts with the address of the one before it.</summary>
    private const int Header = 16;

    private void* _lastBlock;
    private byte* _free, _end;
    private double _entries, _multiplyAdds;

    public LdlLimits Limits => limits;

    public long Work { get; private set; }

    public (nint Block, nint Free, nint End) Position => ((nint)_lastBlock, (nint)_free, (nint)_end);

    /// <summary>A budget for a trial, with the work that is left and shares of the other limits.</summary>
    public AnalysisBudget Scaled(double bytes, double multiplyAdds) => new(
        new((long)(bytes * limits.Bytes), multiplyAdds * limits.MultiplyAdds, limits.AnalysisWork - Work), blockBytes, cancellation);

    /// <summary>Counts visited indices, and says whether the analysis may go on.</summary>
    [MethodImpl(Compile.Inline)]
    public bool Spend(long visits)
    {
        cancellation.ThrowIfCancellationRequested();
        Work += visits * LdlCost.Visit;
        return Work <= limits.AnalysisWork;
    }

    [MethodImpl(Compile.Inline)]
    public void Watch() => cancellation.ThrowIfCancellationRequested();

    [MethodImpl(Compile.Inline)]
    public bool Allows(double bytes, double multiplyAdds) => bytes <= limits.Bytes && multiplyAdds <= limits.MultiplyAdds;

    /// <summary>Adds a group of the ordering to the totals unless it is tiny, and says whether the factor may still fit.</summary>
    [MethodImpl(Compile.Inline)]
    public bool Eliminate(int width, int degree, int remaining) => width + degree < 16 || Project(width, degree, remaining);

    /// <summary>Memory with any contents, which lasts until this is disposed.</summary>
    [MethodImpl(Compile.Inline)]
    public TItem* Take<TItem>(long count)
        where TItem : unmanaged
    {
        long bytes = ((count * sizeof(TItem)) + Header - 1) & -Header;
        if (bytes > _end - _free)
        {
            AddBlock(Math.Max(bytes, blockBytes));
        }

        _free += bytes;
        return (TItem*)(_free - bytes);
    }

    public int* Take(int count, int value)
    {
        int* items = Take<int>(count);
        Fill(new(items, count), value);
        return items;
    }

    /// <summary>In pieces, since touching new memory is slow.</summary>
    public void Fill(Span<int> items, int value)
    {
        for (int length; !items.IsEmpty; items = items[length..])
        {
            Watch();
            length = Math.Min(items.Length, 1 << 18);
            items[..length].Fill(value);
        }
    }

    /// <summary>Gives back all that was taken since <see cref="Position"/> had this value.</summary>
    public void Rewind((nint Block, nint Free, nint End) position)
    {
        while (_lastBlock != (void*)position.Block)
        {
            void* block = _lastBlock;
            _lastBlock = *(void**)block;
            NativeMemory.Free(block);
        }

        _free = (byte*)position.Free;
        _end = (byte*)position.End;
    }

    public void Dispose() => Rewind(default);

    /// <summary>
    /// The group's clique is certain to come. Every other variable has about its degree or more, and each such edge will be
    /// in the column of one of its two ends.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private bool Project(double width, double degree, int remaining)
    {
        _entries += LdlCost.Entries(width, degree);
        _multiplyAdds += LdlCost.MultiplyAdds(width, degree);
        double others = remaining - degree, half = 0.5 * degree;
        return Allows(
            sizeof(double) * (_entries + LdlCost.Entries(degree, 0) + (others * half)),
            _multiplyAdds + LdlCost.MultiplyAdds(degree, 0) + (others * half * half * 0.5));
    }

    private void AddBlock(long bytes)
    {
        void** block = (void**)NativeMemory.Alloc(checked((nuint)(Header + bytes)));
        *block = _lastBlock;
        _lastBlock = block;
        _free = (byte*)block + Header;
        _end = _free + bytes;
    }
}
