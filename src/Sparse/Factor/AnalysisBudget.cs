using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Counts an analysis' work against its limits, watches its token, and owns its temporary memory.</summary>
/// <remarks>That memory is native: it needs no zeroing or pinning, and the next analysis finds it still in the cache.</remarks>
internal sealed unsafe class AnalysisBudget(LdlLimits limits, CancellationToken cancellation) : IDisposable
{
    /// <summary>Each block starts with the address of the one before it.</summary>
    private const int Header = 16;

    private void* _lastBlock;

    public long Work { get; private set; }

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

    /// <summary>Memory with any contents, which lasts until this is disposed.</summary>
    public TItem* Take<TItem>(long count)
        where TItem : unmanaged
    {
        void** block = (void**)NativeMemory.Alloc(checked((nuint)(Header + (count * sizeof(TItem)))));
        *block = _lastBlock;
        _lastBlock = block;
        return (TItem*)((byte*)block + Header);
    }

    public int* Take(int count, int value)
    {
        int* items = Take<int>(count);
        new Span<int>(items, count).Fill(value);
        return items;
    }

    public void Dispose()
    {
        while (_lastBlock != null)
        {
            void* block = _lastBlock;
            _lastBlock = *(void**)block;
            NativeMemory.Free(block);
        }
    }
}
