using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

internal sealed partial class SlicedRows<T>
{
    /// <summary>Hands the product with x to a sink, slot by slot. The caller has checked that x covers every stored index.</summary>
    public void Multiply<TSink>(ReadOnlySpan<T> x, TSink sink, WorkerTeam? team)
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        sink.Validate(Count);
        if (_kind == ValueKind.Ones)
        {
            Multiply<Unit, TSink>(MemoryMarshal.Cast<float, Unit>(Singles), x, sink, team);
        }
        else if (_kind == ValueKind.Singles)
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

    /// <summary>A stored value of <see cref="ValueKind.Ones"/>.</summary>
    private readonly record struct Unit(float Value);

    private ref struct Product<TValue, TIndex, TSink> : IWide<T>, IShardJob
        where TIndex : unmanaged
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        private readonly SlicedRows<T> _rows;
        private readonly ReadOnlySpan<TValue> _values;
        private readonly ReadOnlySpan<TIndex> _indices;
        private readonly ReadOnlySpan<T> _x;
        private readonly TSink _sink;
        private int _threads, _shards, _first, _end;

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
                _threads = team!.Threads;
                WorkerTeam.Run(team, this, _shards);
            }
        }

        public readonly void Run(int shard)
        {
            ReadOnlySpan<int> starts = _rows.Starts;
            Sharding.Prefetch(_x, starts, shard, _shards, _threads);
            var part = this with { _first = Sharding.Start(starts, shard, _shards, SliceCost), _end = Sharding.Start(starts, shard + 1, _shards, SliceCost) };
            Simd.Dispatch<T, Product<TValue, TIndex, TSink>>(ref part);
        }

        /// <summary>A slice's sink costs about as much as three of its steps.</summary>
        private static int SliceCost => 3 * Height;

        /// <summary>A step of a slice fills one register, or two that are summed apart as low and high.</summary>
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
            nuint width = (nuint)V.Count, height = (nuint)Height, slices = (uint)_rows._slicedRows / height;
            ref TValue value = ref Unsafe.Add(ref values, Unsafe.Add(ref starts, _first));
            ref TIndex index = ref Unsafe.Add(ref indices, Unsafe.Add(ref starts, _first));
            for (nuint item = (nuint)_first, last = (nuint)_end; item < last; item++)
            {
                V low = default, high = default;
                ref TIndex end = ref Unsafe.Add(ref indices, (uint)Unsafe.Add(ref unmaskedEnds, item));
                while (Unsafe.IsAddressLessThan(ref index, ref end))
                {
                    low = Add(ref value, 0, V.Gather(ref x, ref index), low);
                    if (height > width)
                    {
                        high = Add(ref value, width, V.Gather(ref x, ref Unsafe.Add(ref index, width)), high);
                    }

                    value = ref Unsafe.Add(ref value, height);
                    index = ref Unsafe.Add(ref index, height);
                }

                // Padding is skipped and not multiplied as 0, which would turn an infinity in x into NaN. The two sums take turns.
                end = ref Unsafe.Add(ref indices, (uint)Unsafe.Add(ref starts, item + 1));
                while (Unsafe.IsAddressLessThan(ref index, ref end))
                {
                    V entries = Load<V>(ref value, 0);
                    V sum = V.IfEqual(entries, entries, V.MultiplyAdd(entries, V.Gather(ref x, ref index), low), low);
                    low = height > width ? high : sum;
                    high = height > width ? sum : high;
                    value = ref Unsafe.Add(ref value, width);
                    index = ref Unsafe.Add(ref index, width);
                }

                if (item < slices)
                {
                    // A loop, since a second copy of the sink would be more than the JIT will inline.
                    nuint slot = item * height;
                    do
                    {
                        sink.Take(slot, low);
                        low = high;
                        slot += width;
                    }
                    while (height > width && slot % height != 0);
                }
                else
                {
                    sink.Take((slices * height) + (item - slices), OneLane<T>.Broadcast(V.Sum(low + high)));
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static V Add<V>(ref TValue values, nuint k, V x, V sum)
            where V : struct, ILanes<V, T> => typeof(TValue) == typeof(Unit) ? sum + x : V.MultiplyAdd(Load<V>(ref values, k), x, sum);

        [MethodImpl(Compile.Inline)]
        private static V Load<V>(ref TValue values, nuint k)
            where V : struct, ILanes<V, T>
        {
            V entries = typeof(TValue) == typeof(T)
                ? V.Load(new ReadOnlySpan<T>(in Unsafe.As<TValue, T>(ref values)), k)
                : V.LoadSingles(ref Unsafe.Add(ref Unsafe.As<TValue, float>(ref values), k));
            return typeof(TSink) == typeof(StoringSizes<T>) ? V.Abs(entries) : entries;
        }
    }
}
