namespace HpcSaddle.Formats;

/// <summary>A list that grows by blocks and not by copies: touching fresh memory costs a reader as much as parsing does.</summary>
internal sealed class BlockList<T>
    where T : unmanaged
{
    private const int Shift = 13, BlockLength = 1 << Shift;

    private T[][] _blocks = [[]];
    private T[] _last = [];

    public int Count { get; private set; }

    public ref T this[int index]
    {
        [MethodImpl(Compile.Inline)]
        get => ref _blocks[index >> Shift][index & (BlockLength - 1)];
    }

    [MethodImpl(Compile.Inline)]
    public void Add(T item)
    {
        int place = Count & (BlockLength - 1);
        if (place == 0 || place == _last.Length)
        {
            Grow();
        }

        _last[place] = item;
        Count++;
    }

    public T[] ToArray()
    {
        var items = new T[Count];
        for (int start = 0; start < Count; start += BlockLength)
        {
            Array.Copy(_blocks[start >> Shift], 0, items, start, Math.Min(BlockLength, Count - start));
        }

        return items;
    }

    private void Grow()
    {
        int block = Count >> Shift;
        if (block == _blocks.Length)
        {
            Array.Resize(ref _blocks, 2 * block);
        }

        // Only the first block starts short, for the sake of small files.
        Array.Resize(ref _blocks[block], Count == 0 ? BlockLength / 32 : BlockLength);
        _last = _blocks[block];
    }
}
