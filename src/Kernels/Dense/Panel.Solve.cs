namespace HpcSaddle.Kernels;

// Substitution with a factored panel. The vector has an entry for every row of every strip, and 0 past the height.
internal readonly unsafe partial struct Panel<T>
{
    /// <summary>A panel of fewer entries is solved before a second thread could start on it.</summary>
    private const int MinShardEntries = 32768;

    /// <summary>x_i -= sum over k &lt; i of l_ik x_k, for each row in turn.</summary>
    [MethodImpl(Compile.Inline)]
    public void Forward(T* x, WorkerTeam? team)
    {
        int shards = SolveShards(team), shared = shards == 1 ? Strips : StripsOf(Width);
        new Forwarding(this, x, 0, shared, 1).Run(0);
        if (shards > 1)
        {
            team!.Run(new Forwarding(this, x, shared, Strips, shards), shards);
        }
    }

    /// <summary>x_k -= sum over i &gt; k of l_ik x_i, for each column from the last.</summary>
    [MethodImpl(Compile.Inline)]
    public void Backward(T* x, WorkerTeam? team)
    {
        // The size alone decides whether the sums are cut in two, so the bits do not follow the team.
        int shared = Height * Width < 2 * MinShardEntries ? Strips : StripsOf(Width);
        if (shared < Strips)
        {
            int shards = SolveShards(team);
            WorkerTeam.Run(team, new Backwarding(this, x, shared, Strips, shards), shards);
        }

        new Backwarding(this, x, 0, shared, 1).Run(0);
    }

    [MethodImpl(Compile.Inline)]
    private int SolveShards(WorkerTeam? team) => team is null ? 1 : Math.Clamp(Height * Width / MinShardEntries, 1, team.Threads);

    private struct Forwarding(Panel<T> panel, T* vector, int firstStrip, int endStrip, int shards) : IWide<T>, IShardJob
    {
        private int _first, _end;

        [MethodImpl(Compile.Inline)]
        public readonly void Run(int shard)
        {
            var part = this;
            part._first = shard == 0 ? firstStrip : firstStrip + ((endStrip - firstStrip) * shard / shards);
            part._end = shard == shards - 1 ? endStrip : firstStrip + ((endStrip - firstStrip) * (shard + 1) / shards);
            Simd.Dispatch<T, Forwarding>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            T* x = vector;
            nint width = panel.Width;
            for (nint top = _first * V.Count, bottom = _end * V.Count; top < bottom; top += V.Count)
            {
                T* entries = panel.Values + (top * width);
                V s0 = default, s1 = default, s2 = default, s3 = default;
                nint k = 0, known = Math.Min(top, width);
                for (; k + 4 <= known; k += 4, entries += 4 * V.Count)
                {
                    s0 = V.MultiplyAdd(Load<V>(entries), V.Broadcast(x[k]), s0);
                    s1 = V.MultiplyAdd(Load<V>(entries + V.Count), V.Broadcast(x[k + 1]), s1);
                    s2 = V.MultiplyAdd(Load<V>(entries + (2 * V.Count)), V.Broadcast(x[k + 2]), s2);
                    s3 = V.MultiplyAdd(Load<V>(entries + (3 * V.Count)), V.Broadcast(x[k + 3]), s3);
                }

                for (; k < known; k++, entries += V.Count)
                {
                    s0 = V.MultiplyAdd(Load<V>(entries), V.Broadcast(x[k]), s0);
                }

                V rest = Load<V>(x + top) - ((s0 + s1) + (s2 + s3));
                Store(rest, x + top);
                for (nint end = Math.Min(top + V.Count - 1, width); k < end; k++, entries += V.Count)
                {
                    rest = V.MultiplyAdd(-Load<V>(entries), V.Broadcast(x[k]), rest);
                    Store(rest, x + top);
                }
            }
        }
    }

    private struct Backwarding(Panel<T> panel, T* vector, int firstStrip, int endStrip, int shards) : IWide<T>, IShardJob
    {
        private int _first, _end;

        [MethodImpl(Compile.Inline)]
        public readonly void Run(int shard)
        {
            var part = this;
            part._first = shard == 0 ? 0 : (panel.Width * shard / shards) & -4;
            part._end = shard == shards - 1 ? panel.Width : (panel.Width * (shard + 1) / shards) & -4;
            Simd.Dispatch<T, Backwarding>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            T* x = vector;
            int column = _end;
            for (; column - 4 >= _first; column -= 4)
            {
                SolveFour<V>(x, column - 4);
            }

            while (--column >= _first)
            {
                V sum = default;
                for (nint top = Top<V>(column), bottom = endStrip * V.Count; top < bottom; top += V.Count)
                {
                    sum = V.MultiplyAdd(Load<V>(panel.Values + (top * panel.Width) + (column * V.Count)), Load<V>(x + top), sum);
                }

                x[column] -= V.Sum(sum);
            }
        }

        [MethodImpl(Compile.Inline)]
        private readonly nint Top<V>(int column)
            where V : struct, ILanes<V, T> => Math.Max(firstStrip * V.Count, column & -V.Count);

        [MethodImpl(Compile.Inline)]
        private readonly void SolveFour<V>(T* x, int column)
            where V : struct, ILanes<V, T>
        {
            // The four unknowns are not final yet, so they count as 0 in the sums and are then eliminated singly.
            T* own = x + column;
            T x0 = own[0], x1 = own[1], x2 = own[2], x3 = own[3];
            own[1] = own[2] = own[3] = T.Zero;
            V s0 = default, s1 = default, s2 = default, s3 = default;
            nint top = Top<V>(column), stride = panel.Width * V.Count;
            T* entries = panel.Values + (top * panel.Width) + (column * V.Count);
            for (nint bottom = endStrip * V.Count; top < bottom; top += V.Count, entries += stride)
            {
                V known = Load<V>(x + top);
                s0 = V.MultiplyAdd(Load<V>(entries), known, s0);
                s1 = V.MultiplyAdd(Load<V>(entries + V.Count), known, s1);
                s2 = V.MultiplyAdd(Load<V>(entries + (2 * V.Count)), known, s2);
                s3 = V.MultiplyAdd(Load<V>(entries + (3 * V.Count)), known, s3);
            }

            x0 -= V.Sum(s0);
            x1 -= V.Sum(s1);
            x2 -= V.Sum(s2);
            x3 -= V.Sum(s3);
            if (firstStrip == 0)
            {
                T* corner = panel.Values + (column * V.Count);
                T* r1 = corner + panel.Offset(column + 1), r2 = corner + panel.Offset(column + 2);
                T* r3 = corner + panel.Offset(column + 3);
                x2 -= r3[2 * V.Count] * x3;
                x1 = x1 - (r3[V.Count] * x3) - (r2[V.Count] * x2);
                x0 = x0 - (r3[0] * x3) - (r2[0] * x2) - (r1[0] * x1);
            }

            own[0] = x0;
            own[1] = x1;
            own[2] = x2;
            own[3] = x3;
        }
    }
}
