using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

internal sealed partial class SlicedRows<T>
{
    /// <summary>Hands the product with x to a sink, slot by slot. The caller has checked that x covers every stored index.</summary>
    public void Multiply<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        sink.Validate(Count);
        if (_isNarrow)
        {
            new Product<ushort, TSink>(this, _narrowIndices, x, sink).Run(team);
        }
        else
        {
            new Product<int, TSink>(this, _wideIndices, x, sink).Run(team);
        }
    }

    private ref struct Product<TIndex, TSink> : IWide<T>, IShardJob
        where TIndex : unmanaged
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        private readonly SlicedRows<T> _rows;
        private readonly ReadOnlySpan<TIndex> _indices;
        private readonly ReadOnlySpan<T> _x;
        private readonly TSink _sink;
        private int _shards, _first, _end;

        public Product(SlicedRows<T> rows, ReadOnlySpan<TIndex> indices, ReadOnlySpan<T> x, TSink sink)
        {
            _rows = rows;
            _indices = indices;
            _x = x;
            _sink = sink;
            _end = rows.Starts.Length - 1;
        }

        private static ReadOnlySpan<double> DoubleLanes => [0, 1, 2, 3, 4, 5, 6, 7];

        private static ReadOnlySpan<float> FloatLanes => [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

        public void Run(WorkerTeam? team)
        {
            _shards = Sharding.Count(_rows.Starts, team);
            if (_shards == 1)
            {
                Simd.Dispatch<T, Product<TIndex, TSink>>(ref this);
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
            Simd.Dispatch<T, Product<TIndex, TSink>>(ref part);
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
            ReadOnlySpan<T> values = _rows._values, lengths = _rows._laneLengths;
            nuint width = (nuint)V.Count, slices = (nuint)(_rows._slicedRows / V.Count);
            nuint item = (nuint)_first, k = (uint)Unsafe.Add(ref starts, item);
            for (nuint last = Math.Min(slices, (nuint)_end); item < last; item++)
            {
                V sum = default;
                nuint start = k, end = (uint)Unsafe.Add(ref starts, item + 1);
                for (nuint unmasked = (uint)Unsafe.Add(ref unmaskedEnds, item); k < unmasked; k += width)
                {
                    sum = V.MultiplyAdd(V.Load(values, k), V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum);
                }

                // Rows that have ended skip the step, so that their padding cannot turn an infinity in x into NaN.
                for (; k < end; k += width)
                {
                    V longer = V.MultiplyAdd(V.Load(values, k), V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum);
                    sum = V.IfGreater(V.Load(lengths, item * width), V.Broadcast(T.CreateTruncating((int)((k - start) / width))), longer, sum);
                }

                sink.Take(item * width, sum);
            }

            for (; item < (nuint)_end; item++)
            {
                nuint slot = (slices * width) + (item - slices);
                sink.Take(slot, OneLane<T>.Broadcast(SpreadRow<V>(item, slot)));
            }
        }

        [MethodImpl(Compile.Hot)]
        private readonly T SpreadRow<V>(nuint item, nuint slot)
            where V : struct, ILanes<V, T>
        {
            ref T x = ref MemoryMarshal.GetReference(_x);
            ref TIndex indices = ref MemoryMarshal.GetReference(_indices);
            ReadOnlySpan<T> values = _rows._values;
            nuint k = (uint)_rows._starts[item];
            V sum = default;
            for (nuint unmasked = (uint)_rows._unmaskedEnds[item]; k < unmasked; k += (nuint)V.Count)
            {
                sum = V.MultiplyAdd(V.Load(values, k), V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum);
            }

            if (k < (uint)_rows._starts[item + 1])
            {
                V lanes = V.Load(typeof(T) == typeof(double) ? MemoryMarshal.Cast<double, T>(DoubleLanes) : MemoryMarshal.Cast<float, T>(FloatLanes), 0);
                V longer = V.MultiplyAdd(V.Load(values, k), V.Gather(ref x, ref Unsafe.Add(ref indices, k)), sum);
                sum = V.IfGreater(V.Broadcast(_rows._laneLengths[(int)slot]), lanes, longer, sum);
            }

            return V.Sum(sum);
        }
    }
}
