using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// One direction of a <see cref="PackedMatrix{T}"/>, in the SELL-C-sigma layout. Rows sit in slots, sorted by length within
/// windows. A slice is one row per lane, stored step by step, so a product needs no sum across lanes and its loop lengths
/// are predictable. Long rows, and the few that fill no slice, come last and each spread over all lanes.
/// </summary>
internal sealed partial class SlicedRows<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LongRow = 128;

    // A multiple of Height. Larger windows pad less; smaller ones keep neighbouring rows, and so their entries of x, together.
    private const int Window = 1024;

    private readonly Buffer<T> _values;
    private readonly Buffer<ushort> _narrowIndices;
    private readonly Buffer<int> _wideIndices;
    private readonly bool _isNarrow;
    private readonly int[] _order, _rowOfSlot, _slotOfRow, _cursors, _starts, _unmaskedEnds;
    private int _slicedRows;
    private ValueKind _kind;

    /// <summary>Makes room for any subset of a matrix's rows and entries. Windows take the rows in the given order, if any.</summary>
    public SlicedRows(int rows, int columns, int entries, int[] order)
    {
        _order = order;
        int longRows = Math.Min(rows, entries / LongRow) + Height;
        // A sorted window pads less than one slice of its longest row, and no row is longer than its window's entries.
        long padding = ((rows / Window) + 1L) * Height * Math.Min(LongRow, columns);
        long capacity = entries + Math.Min(padding, (long)Height * entries) + ((long)Height * longRows);
        Guard.Fits(capacity, "matrix", "entries once packed");
        Guard.Fits(Math.Max(rows, columns), "matrix", "rows or columns");
        _isNarrow = columns <= ushort.MaxValue + 1;
        _values = new((int)capacity, zeroed: false);
        _narrowIndices = _isNarrow ? new((int)capacity, zeroed: false) : default;
        _wideIndices = _isNarrow ? default : new((int)capacity, zeroed: false);
        (_rowOfSlot, _slotOfRow, _cursors) = (new int[rows], new int[rows], new int[rows]);
        _starts = new int[(rows / Height) + longRows + 1];
        _unmaskedEnds = new int[_starts.Length];
    }

    /// <summary>The number of rows that are kept.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<int> RowOfSlot => _rowOfSlot.AsSpan(0, Count);

    /// <summary>Each row's slot, or -1.</summary>
    public ReadOnlySpan<int> SlotOfRow => _slotOfRow;

    /// <summary>Fill this with each row's length, or -1 to leave the row out, and call <see cref="Arrange"/>.</summary>
    public Span<int> Lengths => _cursors;

    /// <summary>
    /// The rows of a slice. Below 512 bits they fill two registers, since one register's loads take less time than the
    /// multiply-add that the next must wait for.
    /// </summary>
    private static int Height
    {
        [MethodImpl(Compile.Inline)]
        get => Simd.LaneCount<T>() * (Simd.VectorBits == 512 ? 1 : 2);
    }

    private Span<float> Singles => MemoryMarshal.CreateSpan(ref Unsafe.As<T, float>(ref MemoryMarshal.GetReference(_values.Span)), _values.Length);

    /// <summary>Where each slice, and then each spread row, starts among the entries.</summary>
    private ReadOnlySpan<int> Starts => _starts.AsSpan(0, (_slicedRows / Height) + Count - _slicedRows + 1);

    /// <summary>Gives each row its slot and its place, ready for <see cref="Append"/>.</summary>
    [MethodImpl(Compile.Hot)]
    public void Arrange(ValueKind kind)
    {
        _kind = kind;
        Sort();
        Span<int> rowOfSlot = _rowOfSlot, slotOfRow = _slotOfRow, cursors = _cursors;
        int item = 0, start = 0;
        for (int slot = 0; slot < Count; item++)
        {
            // A slice lies within one window, so its rows are sorted.
            int rows = slot < _slicedRows ? Height : 1, shortest = cursors[rowOfSlot[slot]], longest = cursors[rowOfSlot[slot + rows - 1]];
            for (int lane = 0; lane < rows; lane++, slot++)
            {
                int row = rowOfSlot.At(slot);
                slotOfRow.At(row) = slot;
                cursors.At(row) = start + lane;
            }

            int unmaskedEnd = start + (shortest * rows / Height * Height), end = start + (((longest * rows) + Height - 1) / Height * Height);
            _starts[item] = start;
            _unmaskedEnds[item] = unmaskedEnd;
            start = end;
            if (unmaskedEnd < end)
            {
                Pad(unmaskedEnd..end);
            }
        }

        _starts[item] = start;
    }

    /// <summary>Stores each entry after the earlier ones of its row.</summary>
    /// <param name="rows">Each entry's row, which has a slot.</param>
    /// <param name="columns">Each entry's column.</param>
    /// <param name="values">Each entry's value.</param>
    /// <param name="places">Where a vector holds each column, or empty for their own order.</param>
    public void Append(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<T> values, ReadOnlySpan<int> places)
    {
        switch (_kind == ValueKind.Full, _isNarrow)
        {
            case (true, true): Store(rows, columns, values, places, _values.Span, _narrowIndices.Span); break;
            case (true, false): Store(rows, columns, values, places, _values.Span, _wideIndices.Span); break;
            case (false, true): Store(rows, columns, values, places, Singles, _narrowIndices.Span); break;
            case (false, false): Store(rows, columns, values, places, Singles, _wideIndices.Span); break;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Store<TValue, TIndex>(
        ReadOnlySpan<int> rows,
        ReadOnlySpan<int> columns,
        ReadOnlySpan<T> values,
        ReadOnlySpan<int> places,
        Span<TValue> storedValues,
        Span<TIndex> storedIndices)
        where TValue : INumberBase<TValue>
        where TIndex : INumberBase<TIndex>
    {
        int slicedRows = _slicedRows;
        Span<int> cursors = _cursors, slots = _slotOfRow;
        for (int k = 0; k < rows.Length; k++)
        {
            int row = rows[k], column = columns.At(k), place = cursors.At(row);

            // A step of Height in a slice and of 1 in a spread row, without a branch.
            cursors.At(row) = place + 1 + ((Height - 1) & ((slots.At(row) - slicedRows) >> 31));
            storedValues.At(place) = TValue.CreateTruncating(values.At(k));
            storedIndices.At(place) = TIndex.CreateTruncating(places.IsEmpty ? column : places.At(column));
        }
    }

    /// <summary>No entry is NaN, so NaN marks the padding. Its index is still followed, and so must exist.</summary>
    private void Pad(Range places)
    {
        if (_kind == ValueKind.Full)
        {
            _values.Span[places].Fill(T.NaN);
        }
        else
        {
            Singles[places].Fill(float.NaN);
        }

        if (_isNarrow)
        {
            _narrowIndices.Span[places].Clear();
        }
        else
        {
            _wideIndices.Span[places].Clear();
        }
    }

    /// <summary>A stable counting sort of each window of short rows, and then the long rows in their own order.</summary>
    [MethodImpl(Compile.Hot)]
    [SkipLocalsInit]
    private void Sort()
    {
        ReadOnlySpan<int> lengths = _cursors, order = _order;
        Span<int> rowOfSlot = _rowOfSlot, window = stackalloc int[Window], next = stackalloc int[LongRow + 2];
        int count = 0;
        for (int visited = 0; visited < lengths.Length;)
        {
            int taken = 0;
            for (; visited < lengths.Length && taken < Window; visited++)
            {
                int row = order.IsEmpty ? visited : order.At(visited);
                window.At(taken) = row;
                taken += (uint)lengths.At(row) <= LongRow ? 1 : 0;
            }

            next.Clear();
            foreach (int row in window[..taken])
            {
                next.At(lengths.At(row) + 1)++;
            }

            for (int length = 0; length <= LongRow; length++)
            {
                count += next[length];
                next[length] = count;
            }

            count += next[LongRow + 1];
            foreach (int row in window[..taken])
            {
                rowOfSlot.At(next.At(lengths.At(row))++) = row;
            }
        }

        _slicedRows = count / Height * Height;
        _slotOfRow.AsSpan().Fill(-1);
        for (int row = 0; row < lengths.Length; row++)
        {
            if (lengths[row] > LongRow)
            {
                rowOfSlot[count++] = row;
            }
        }

        Count = count;
    }
}
