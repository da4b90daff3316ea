using System.Runtime.Intrinsics.X86;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The single rows of a CSR or dense matrix, for methods that visit them in an order of their own. Row numbers are
/// checked; vectors are not, and must have an entry for each column.
/// </summary>
internal readonly ref struct RowView<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<int> _starts, _indices;
    private readonly Span<T> _values;
    private readonly int _width;

    public RowView(StoredMatrix<T> matrix)
    {
        _width = matrix.Columns;
        if (matrix is CsrMatrix<T> sparse)
        {
            _starts = sparse.RowStarts;
            _indices = sparse.ColumnIndices;
            _values = sparse.WritableValues;
        }
        else
        {
            _values = ((DenseMatrix<T>)matrix).WritableValues;
        }
    }

    /// <summary>The stored entries of all rows.</summary>
    public Span<T> Values => _values;

    /// <summary>Where a row's entries begin in <see cref="Values"/>; one past the last row gives their number.</summary>
    [MethodImpl(Compile.Inline)]
    public int Start(int row) => _starts.IsEmpty ? row * _width : _starts[row];

    [MethodImpl(Compile.Inline)]
    public Span<T> Entries(int row) => _values[Start(row)..Start(row + 1)];

    /// <summary>The column of a row's k-th stored entry.</summary>
    [MethodImpl(Compile.Inline)]
    public int Column(int row, int k) => _starts.IsEmpty ? k : _indices[_starts[row] + k];

    /// <summary>The row times x.</summary>
    [MethodImpl(Compile.Inline)]
    public T Dot(int row, ReadOnlySpan<T> x)
    {
        ReadOnlySpan<T> entries = Entries(row);
        if (IsFull(entries))
        {
            return Reduction.Dot(entries, x).To<T>();
        }

        ref T source = ref MemoryMarshal.GetReference(x);
        ref T values = ref MemoryMarshal.GetReference(entries);
        ref int indices = ref Indices(row);
        T even = T.Zero, odd = T.Zero;
        nuint k = 0, end = (uint)entries.Length;
        for (; k + 2 <= end; k += 2)
        {
            even = T.MultiplyAddEstimate(Unsafe.Add(ref values, k), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k)), even);
            odd = T.MultiplyAddEstimate(Unsafe.Add(ref values, k + 1), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k + 1)), odd);
        }

        return k < end ? T.MultiplyAddEstimate(Unsafe.Add(ref values, k), Unsafe.Add(ref source, (uint)Unsafe.Add(ref indices, k)), even) + odd : even + odd;
    }

    /// <summary>sum += weight times the row.</summary>
    [MethodImpl(Compile.Inline)]
    public void AddTo(int row, T weight, Span<T> sum)
    {
        ReadOnlySpan<T> entries = Entries(row);
        if (IsFull(entries))
        {
            Elementwise.Combine(T.One, sum, weight, entries, sum);
            return;
        }

        ref T target = ref MemoryMarshal.GetReference(sum);
        ref int indices = ref Indices(row);
        for (int k = 0; k < entries.Length; k++)
        {
            ref T entry = ref Unsafe.Add(ref target, (uint)Unsafe.Add(ref indices, k));
            entry = T.MultiplyAddEstimate(entries[k], weight, entry);
        }
    }

    /// <summary>sum += weight times the squares of the row's entries.</summary>
    [MethodImpl(Compile.Inline)]
    public void AddSquaresTo(int row, T weight, Span<T> sum)
    {
        ReadOnlySpan<T> entries = Entries(row);
        if (IsFull(entries))
        {
            Loop.For<T, Squares>(new() { Row = entries, Weight = weight, Sum = sum }, entries.Length);
            return;
        }

        ref T target = ref MemoryMarshal.GetReference(sum);
        ref int indices = ref Indices(row);
        for (int k = 0; k < entries.Length; k++)
        {
            ref T entry = ref Unsafe.Add(ref target, (uint)Unsafe.Add(ref indices, k));
            entry = T.MultiplyAddEstimate(entries[k] * weight, entries[k], entry);
        }
    }

    [MethodImpl(Compile.Inline)]
    public double SquaredNorm(int row)
    {
        ReadOnlySpan<T> entries = Entries(row);
        if (entries.Length >= 48)
        {
            return Reduction.Dot(entries, entries);
        }

        T sum = T.Zero;
        foreach (T entry in entries)
        {
            sum += entry * entry;
        }

        return sum.ToDouble();
    }

    /// <summary>Asks the cache for the head of a row that is about to be visited.</summary>
    [MethodImpl(Compile.Inline)]
    public unsafe void Prefetch(int row)
    {
        if (Sse.IsSupported)
        {
            // A prefetch never faults, so neither the array's end nor a moving collection matters.
            byte* values = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(_values)) + ((nint)Start(row) * sizeof(T));
            Sse.Prefetch0(values);
            Sse.Prefetch0(values + 64);
            Sse.Prefetch0(values + 128);
            if (!_starts.IsEmpty)
            {
                byte* indices = (byte*)Unsafe.AsPointer(ref Indices(row));
                Sse.Prefetch0(indices);
                Sse.Prefetch0(indices + 64);
            }
        }
    }

    /// <summary>A long CSR row with every entry stored is dense too: LIBSVM files are often like that.</summary>
    [MethodImpl(Compile.Inline)]
    private bool IsFull(ReadOnlySpan<T> entries) => entries.Length == _width && (_starts.IsEmpty || _width >= 32);

    [MethodImpl(Compile.Inline)]
    private ref int Indices(int row) => ref Unsafe.Add(ref MemoryMarshal.GetReference(_indices), (uint)_starts[row]);

    private ref struct Squares : IMap<T>
    {
        public ReadOnlySpan<T> Row;
        public Span<T> Sum;
        public T Weight;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T> =>
            V.Store(V.MultiplyAdd(V.Load(Row, i) * V.Broadcast(Weight), V.Load(Row, i), V.Load(Sum, i)), Sum, i);
    }
}
