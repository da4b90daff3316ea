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

    // Larger windows pad less; smaller ones keep neighbouring rows, and so their entries of x, together.
    private const int Window = 1024;

    private readonly Buffer<T> _values;
    private readonly Buffer<ushort> _narrowIndices;
    private readonly Buffer<int> _wideIndices;
    private readonly bool _isNarrow;
    private readonly int[] _rowOfSlot, _slotOfRow, _cursors, _starts, _unmaskedEnds;
    private int _slicedRows;
    private bool _holdsSingles;

    /// <summary>Makes room for any subset of a matrix's rows and entries.</summary>
    public SlicedRows(int rows, int columns, int entries)
    {
        int longRows = Math.Min(rows, entries / LongRow) + Width;
        // A sorted window pads less than one slice of its longest row, and no row is longer than its window's entries.
        long padding = ((rows / Window) + 1L) * Width * Math.Min(LongRow, columns);
        long capacity = entries + Math.Min(padding, (long)Width * entries) + ((long)Width * longRows);
        Guard.Fits(capacity, "matrix", "entries once packed");
        Guard.Fits(Math.Max(rows, columns), "matrix", "rows or columns");
        _isNarrow = columns <= ushort.MaxValue + 1;
        _values = new((int)capacity, zeroed: false);
        _narrowIndices = _isNarrow ? new((int)capacity, zeroed: false) : default;
        _wideIndices = _isNarrow ? default : new((int)capacity, zeroed: false);
        (_rowOfSlot, _slotOfRow, _cursors) = (new int[rows], new int[rows], new int[rows]);
        _starts = new int[(rows / Width) + longRows + 1];
        _unmaskedEnds = new int[_starts.Length];
    }

    /// <summary>The number of rows that are kept.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<int> RowOfSlot => _rowOfSlot.AsSpan(0, Count);

    /// <summary>Each row's slot, or -1.</summary>
    public ReadOnlySpan<int> SlotOfRow => _slotOfRow;

    /// <summary>Fill this with each row's length, or -1 to leave the row out, and call <see cref="Arrange"/>.</summary>
    public Span<int> Lengths => _cursors;

    private static int Width => Simd.LaneCount<T>();

    private Span<float> Singles => MemoryMarshal.CreateSpan(ref Unsafe.As<T, float>(ref MemoryMarshal.GetReference(_values.Span)), _values.Length);

    /// <summary>Where each slice, and then each spread row, starts among the entries.</summary>
    private ReadOnlySpan<int> Starts => _starts.AsSpan(0, (_slicedRows / Width) + Count - _slicedRows + 1);

    /// <summary>Gives each row its slot and its place, ready for <see cref="Append"/>.</summary>
    /// <param name="singles">Whether every value is exact as a float. They are then stored so, which halves their traffic.</param>
    [MethodImpl(Compile.Hot)]
    public void Arrange(bool singles)
    {
        _holdsSingles = singles;
        Sort();
        int item = 0, start = 0;
        for (int slot = 0; slot < Count; item++)
        {
            int rows = slot < _slicedRows ? Width : 1, shortest = int.MaxValue, longest = 0;
            for (int lane = 0; lane < rows; lane++, slot++)
            {
                int row = _rowOfSlot[slot], length = _cursors[row];
                (shortest, longest) = (Math.Min(shortest, length), Math.Max(longest, length));
                (_slotOfRow[row], _cursors[row]) = (slot, start + lane);
            }

            int unmaskedEnd = start + (shortest * rows / Width * Width), end = start + (((longest * rows) + Width - 1) / Width * Width);
            (_starts[item], _unmaskedEnds[item], start) = (start, unmaskedEnd, end);
            Pad(unmaskedEnd, end);
        }

        _starts[item] = start;
    }

    /// <summary>Stores a row's next entry.</summary>
    [MethodImpl(Compile.Inline)]
    public void Append(int row, int slot, int index, T value)
    {
        int place = _cursors[row];
        _cursors[row] = place + (slot < _slicedRows ? Width : 1);
        Store(place, index, value);
    }

    [MethodImpl(Compile.Inline)]
    private void Store(int place, int index, T value)
    {
        if (_holdsSingles)
        {
            Singles[place] = float.CreateTruncating(value);
        }
        else
        {
            _values[place] = value;
        }

        if (_isNarrow)
        {
            _narrowIndices[place] = (ushort)index;
        }
        else
        {
            _wideIndices[place] = index;
        }
    }

    /// <summary>No entry is NaN, so NaN marks the padding. Its index is still followed, and so must exist.</summary>
    [MethodImpl(Compile.Inline)]
    private void Pad(int start, int end)
    {
        for (int place = start; place < end; place++)
        {
            Store(place, 0, T.NaN);
        }
    }

    /// <summary>A stable counting sort of each window of short rows, and then the long rows in their own order.</summary>
    [MethodImpl(Compile.Hot)]
    private void Sort()
    {
        ReadOnlySpan<int> lengths = _cursors;
        Span<int> next = stackalloc int[LongRow + 2];
        int count = 0;
        for (int first = 0, end = 0; first < lengths.Length; first = end)
        {
            next.Clear();
            next[0] = count;
            for (int taken = 0; end < lengths.Length && taken < Window; end++)
            {
                if ((uint)lengths[end] <= LongRow)
                {
                    next[lengths[end] + 1]++;
                    taken++;
                }
            }

            for (int length = 0; length <= LongRow; length++)
            {
                next[length + 1] += next[length];
            }

            for (int row = first; row < end; row++)
            {
                if ((uint)lengths[row] <= LongRow)
                {
                    _rowOfSlot[next[lengths[row]]++] = row;
                }
            }

            count = next[LongRow + 1];
        }

        _slicedRows = count / Width * Width;
        for (int row = 0; row < lengths.Length; row++)
        {
            _slotOfRow[row] = -1;
            if (lengths[row] > LongRow)
            {
                _rowOfSlot[count++] = row;
            }
        }

        Count = count;
    }
}
