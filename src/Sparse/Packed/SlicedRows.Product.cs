using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

internal sealed partial class SlicedRows<T>
{
    /// <summary>Hands the product with x to a sink, slot by slot. The caller has checked that x covers every stored index.</summary>
    public void Multiply<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        sink.Validate(Count);
        if (_holdsSingles)
        {
            Multiply<float, TSink>(Singles, x, sink, team);
        }
        else
        {
            Multiply<T, TSink>(_values, x, sink, team);
        }
    }

    private void Multiply<TValue, TSink>(ReadOnlySpan<TValue> values, ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        if (_isNarrow)
        {
            new Product<TValue, ushort, TSink>(this, values, _narrowIndices, x, sink).Run(team);
        }
        else
        {
            new Product<TValue, int, TSink>(this, values, _wideIndices, x, sink).Run(team);
        }
    }

    private ref struct Product<TValue, TIndex, TSink> : IWide<T>, IShardJob
        where TIndex : unmanaged
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        private readonly SlicedRows<T> _rows;
        private readonly ReadOnlySpan<TValue> _values;
        private readonly ReadOnlySpan<TIndex> _indices;
        private readonly ReadOnlySpan<T> _x;
        private readonly TSink _sink;
        private int _shards, _first, _end;

        public Product(SlicedRows<T> rows, ReadOnlySpan<TValue> values, ReadOnlySpan<TIndex> indices, ReadOnlySpan<T> x, TSink sink)
        {
            _rows = rows;
            _values = values;
            _indices = indices;
            _x = x;
            _sink = sink;
            _end = rows.Starts.Length - 1;
        }

        public void Run(WorkerTeam? team)
        {
            _shards = Sharding.Count(_rows.Starts, team);
            if (_shards == 1)
            {
                Simd.Dispatch<T, Product<TValue, TIndex, TSink>>(ref this);
            }
            else
            {
                WorkerTeam.Run(team, this, _shards);
            }
        }

        public readonly void Run(int shard)
        {
            ReadOnlySpan<int> starts = _rows.Starts;
            var part = this with { _first = Sharding.Start(starts, shard, _shards, SliceCost), _end = Sharding.Start(starts, shard + 1, _shards, SliceCost) };
            Simd.Dispatch<T, Product<TValue, TIndex, TSink>>(ref part);
        }

        /// <summary>A slice's sink costs about as much as three of its steps.</summary>
        private static int SliceCost => 3 * Width;

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            TSink sink = _sink;
            ref T x = ref MemoryMarshal.GetReference(_x);
            ref TIndex indices = ref MemoryMarshal.GetReference(_indices);
            ref int starts = ref MemoryMarshal.GetArrayDataReference(_rows._starts);
            ref int unmaskedEnds = ref MemoryMarshal.GetArrayDataReference(_rows._unmaskedEnds);
            ref TValue values = ref MemoryMarshal.GetReference(_values);
            nuint width = (nuint)V.Count, slices = (nuint)(_rows._slicedRows / V.Count);
            nuint item = (nuint)_first, k = (uint)Unsafe.Add(ref starts, item);
            for (nuint last = Math.Min(slices, (nuint)_end); item < last; item++)
            {
                sink.Take(item * width, Accumulate<V>(ref values, ref indices, ref x, ref k, (uint)Unsafe.Add(ref unmaskedEnds, item), (uint)Unsafe.Add(ref starts, item + 1)));
            }

            for (; item < (nuint)_end; item++)
            {
                V sums = Accumulate<V>(ref values, ref indices, ref x, ref k, (uint)Unsafe.Add(ref unmaskedEnds, item), (uint)Unsafe.Add(ref starts, item + 1));
                sink.Take((slices * width) + (item - slices), OneLane<T>.Broadcast(V.Sum(sums)));
            }
        }

        [MethodImpl(Compile.Inline)]
        private static V Accumulate<V>(ref TValue values, ref TIndex indices, ref T x, ref nuint k, nuint unmaskedEnd, nuint end)
            where V : struct, ILanes<V, T>
        {
            V sum = default;
            for (; k < unmaskedEnd; k += (nuint)V.Count)
            {
                sum = V.MultiplyAdd(Load<V>(ref values, k), V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum);
            }

            // Padding is skipped and not multiplied as 0, which would turn an infinity in x into NaN.
            for (; k < end; k += (nuint)V.Count)
            {
                V entries = Load<V>(ref values, k);
                sum = V.IfEqual(entries, entries, V.MultiplyAdd(entries, V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum), sum);
            }

            return sum;
        }

        [MethodImpl(Compile.Inline)]
        private static V Load<V>(ref TValue values, nuint k)
            where V : struct, ILanes<V, T> => typeof(TValue) == typeof(T)
                ? V.Load(new ReadOnlySpan<T>(in Unsafe.As<TValue, T>(ref values)), k)
                : V.LoadSingles(ref Unsafe.Add(ref Unsafe.As<TValue, float>(ref values), k));
    }
}
