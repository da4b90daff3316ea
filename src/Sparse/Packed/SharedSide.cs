using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The rows or the columns of a packed matrix, of which every process holds a piece. Each sorts them by the lengths of its own
/// pieces, so their vectors keep the source's order, in which all processes can add them up and get the same bits.
/// </summary>
internal sealed class SharedSide<T>(SlicedRows<T> lines, int capacity, Spread inputs)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] _order = new int[capacity], _places = new int[capacity];
    private readonly Buffer<T> _bySlot = new(capacity, zeroed: false), _sums = new(capacity, zeroed: false);
    private int _count;

    /// <summary>The source's line for each entry of a vector.</summary>
    public ReadOnlySpan<int> Order => _order.AsSpan(0, _count);

    /// <summary>The entry for each line that is kept.</summary>
    public ReadOnlySpan<int> Places => _places;

    /// <summary>Numbers the kept lines, which are all if none is marked either way.</summary>
    [MethodImpl(Compile.Hot)]
    public void Select(ReadOnlySpan<bool> kept)
    {
        _count = 0;
        for (int line = 0; line < _places.Length; line++)
        {
            if (kept.IsEmpty || kept[line])
            {
                _places[line] = _count;
                _order[_count++] = line;
            }
        }
    }

    /// <summary>The product of the whole lines with a split vector. This is an iteration's one all-reduce.</summary>
    [MethodImpl(Compile.Hot)]
    public ReadOnlySpan<T> Multiply<TSink>(ReadOnlySpan<T> x, WorkerTeam? team)
        where TSink : allows ref struct
    {
        Span<T> bySlot = _bySlot[.._count], sums = _sums[.._count];
        if (typeof(TSink) == typeof(StoringSizes<T>))
        {
            lines.Multiply(x, new StoringSizes<T> { Y = bySlot }, team);
        }
        else
        {
            lines.Multiply(x, new Storing<T> { Y = bySlot }, team);
        }

        ReadOnlySpan<int> order = Order, slots = lines.SlotOfRow;
        for (int k = 0; k < order.Length; k++)
        {
            sums[k] = bySlot[slots[order[k]]];
        }

        inputs.Sum(sums);
        return sums;
    }
}
