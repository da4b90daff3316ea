namespace HpcSaddle.Kernels;

/// <summary>A kernel that treats consecutive blocks of one length alike.</summary>
internal interface IBlockwise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The longest block for which <see cref="Across"/> beats <see cref="One"/>; at most <see cref="Batch.MaxLength"/>.</summary>
    int ShortLength { get; }

    /// <summary>Does the block at <paramref name="start"/> on its own.</summary>
    void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team);

    /// <summary>
    /// Does one block in each lane, in place: entries[k] holds entry k of all of them. Returns false to leave blocks of
    /// extreme magnitude to <see cref="One"/>. The start and the offsets let it <see cref="Batch.Gather"/> another vector.
    /// </summary>
    bool Across<V>(Span<V> entries, int start, ref int offsets)
        where V : struct, ILanes<V, T>;
}

/// <summary>Runs a kernel over many blocks. Short blocks cannot fill a register, so each takes one lane instead.</summary>
internal static class Batch
{
    public const int MaxLength = 32;

    private const int ShardEntries = 8192;

    /// <summary>Shards hold a multiple of this many blocks, the most lanes of any width.</summary>
    private const int MaxLanes = 16;

    public static void Run<T, TKernel>(TKernel kernel, ReadOnlySpan<T> point, int blockLength, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, IBlockwise<T>, allows ref struct
    {
        Guard.Elementwise(point, destination);
        if (blockLength == point.Length && blockLength > 0)
        {
            kernel.One(0, point, destination, team);
            return;
        }

        Guard.Blocks(point.Length, blockLength);
        int blocks = point.Length / blockLength, perShard = blockLength > MaxLength ? 1 + (ShardEntries / blockLength) : (ShardEntries / blockLength) & -MaxLanes;
        var job = new Job<T, TKernel> { Kernel = kernel, Point = point, Result = destination, Length = blockLength, BlocksPerShard = perShard };
        WorkerTeam.Run(team, job, (int)(((long)blocks + perShard - 1) / perShard));
    }

    /// <summary>Puts one block in each lane. The offsets are those of the blocks' first entries.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Gather<T, V>(ReadOnlySpan<T> blocks, ref int offsets, Span<V> entries)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T>
    {
        for (int k = 0; k < entries.Length; k++)
        {
            entries[k] = V.Gather(ref Unsafe.Add(ref MemoryMarshal.GetReference(blocks), k), ref offsets);
        }
    }

    private ref struct Job<T, TKernel> : IWide<T>, IShardJob
        where T : unmanaged, IFloatingPointIeee754<T>
        where TKernel : struct, IBlockwise<T>, allows ref struct
    {
        public TKernel Kernel;
        public ReadOnlySpan<T> Point;
        public Span<T> Result;
        public int Length, BlocksPerShard;
        private int _start, _end;

        public readonly void Run(int shard)
        {
            long size = (long)BlocksPerShard * Length;
            var part = this with { _start = (int)(shard * size), _end = (int)Math.Min((shard + 1) * size, Point.Length) };
            Simd.Dispatch<T, Job<T, TKernel>>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public void Run<V>()
            where V : struct, ILanes<V, T>
        {
            int start = _start, length = Length, group = V.Count * Math.Min(length, MaxLength);
            if (length <= Kernel.ShortLength && group <= _end - start)
            {
                Registers<V> registers = default;
                Span<V> entries = MemoryMarshal.CreateSpan(ref registers[0], length);
                Span<int> offsets = stackalloc int[MaxLanes];
                Span<ushort> places = stackalloc ushort[group];
                for (int lane = 0; lane < V.Count; lane++)
                {
                    offsets[lane] = lane * length;
                    for (int k = 0; k < length; k++)
                    {
                        places[(lane * length) + k] = (ushort)((k * V.Count) + lane);
                    }
                }

                for (; group <= _end - start; start += group)
                {
                    Gather(Point.Slice(start, group), ref offsets[0], entries);
                    if (Kernel.Across(entries, start, ref offsets[0]))
                    {
                        Scatter(entries, places, Result.Slice(start, group));
                    }
                    else
                    {
                        OneByOne(start, start + group);
                    }
                }
            }

            OneByOne(start, _end);
        }

        /// <summary>Undoes the gather. Entry j of the blocks is number places[j] among all the lanes.</summary>
        [MethodImpl(Compile.Inline)]
        private static void Scatter<V>(Span<V> entries, Span<ushort> places, Span<T> blocks)
            where V : struct, ILanes<V, T>
        {
            for (int j = 0; j < blocks.Length; j += V.Count)
            {
                V.Store(V.Gather(ref Unsafe.As<V, T>(ref entries[0]), ref places[j]), blocks, (nuint)j);
            }
        }

        [MethodImpl(Compile.Hot)]
        private void OneByOne(int start, int end)
        {
            for (; start < end; start += Length)
            {
                Kernel.One(start, Point.Slice(start, Length), Result.Slice(start, Length), null);
            }
        }
    }

    [InlineArray(MaxLength)]
    public struct Registers<V>
    {
        private V _first;
    }
}
