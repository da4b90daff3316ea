namespace HpcSaddle.Kernels;

/// <summary>The body of an elementwise loop: handles entries i to i + V.Count - 1.</summary>
internal interface IMap<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void At<V>(nuint i)
        where V : struct, ILanes<V, T>;
}

/// <summary>The body of a reduction: folds entries i to i + V.Count - 1 into one or both accumulators.</summary>
internal interface IFold<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    void At<V>(nuint i, ref V first, ref V second)
        where V : struct, ILanes<V, T>;
}

/// <summary>
/// The shared loops. Bodies read and write without bounds checks, so the caller validates lengths first. Shards depend
/// on the length alone, nothing is peeled for alignment, and partial results are merged in shard order: the bits are
/// the same for any team and any address.
/// </summary>
internal static class Loop
{
    private const int MaxShards = 32;
    private const int MinShardLength = 8192;

    private interface IMerge
    {
        static abstract double Identity { get; }

        static abstract V Merge<T, V>(V left, V right)
            where T : unmanaged, IFloatingPointIeee754<T>
            where V : struct, ILanes<V, T>;

        static abstract T Across<T, V>(V lanes)
            where T : unmanaged, IFloatingPointIeee754<T>
            where V : struct, ILanes<V, T>;
    }

    [MethodImpl(Compile.Inline)]
    public static void For<T, TBody>(TBody body, int length, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IMap<T>, allows ref struct
    {
        var map = new Mapping<T, TBody> { Body = body, End = length };
        if (team is null || length < 2 * MinShardLength)
        {
            Simd.Dispatch<T, Mapping<T, TBody>>(ref map);
        }
        else
        {
            team.Run(map, ShardCount(length));
        }
    }

    /// <summary>Both accumulators start at 0 and are added up.</summary>
    public static (double First, double Second) Sum<T, TBody>(TBody body, int length, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct => Fold<T, TBody, Adding<Unrolled>>(body, length, team);

    /// <summary>
    /// <see cref="Sum"/> without unrolling, for a long body. It hides the latency of the addition by itself, and four copies
    /// of it are more than the JIT will inline.
    /// </summary>
    public static (double First, double Second) SumRolled<T, TBody>(TBody body, int length, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct => Fold<T, TBody, Adding<Rolled>>(body, length, team);

    /// <summary>Both accumulators start at minus infinity and the largest lane wins. NaN in a lane wins too.</summary>
    public static (double First, double Second) Max<T, TBody>(TBody body, int length, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct => Fold<T, TBody, Maximizing>(body, length, team);

    /// <summary>The larger value, and NaN if either is NaN.</summary>
    [MethodImpl(Compile.Inline)]
    public static V MaxOrNaN<T, V>(V left, V right)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T> => V.IfEqual(left, left, V.Max(left, right), left);

    private static int ShardCount(int length) => length < 2 * MinShardLength
        ? 1
        : Math.Min(MaxShards, 1 << BitOperations.Log2((uint)(length / MinShardLength)));

    /// <summary>Shards start on multiples of 64, so only the last one has a scalar tail.</summary>
    private static int ShardStart(int length, int shard) =>
        shard == ShardCount(length) ? length : (int)((long)length * shard / ShardCount(length)) & ~63;

    private static (double, double) Fold<T, TBody, TMerge>(TBody body, int length, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct
        where TMerge : struct, IMerge
    {
        var fold = new Folding<T, TBody, TMerge> { Body = body, End = length };
        if (length < 2 * MinShardLength)
        {
            Simd.Dispatch<T, Folding<T, TBody, TMerge>>(ref fold);
            return fold.Result;
        }

        return FoldShards(fold, team);
    }

    private static (double, double) FoldShards<T, TBody, TMerge>(scoped Folding<T, TBody, TMerge> fold, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct
        where TMerge : struct, IMerge
    {
        int shards = ShardCount(fold.End);
        fold.Partials = stackalloc (double, double)[MaxShards];
        WorkerTeam.Run(team, fold, shards);
        (double first, double second) = fold.Partials[0];
        foreach ((double nextFirst, double nextSecond) in fold.Partials[1..shards])
        {
            first = Merge<TMerge>(first, nextFirst);
            second = Merge<TMerge>(second, nextSecond);
        }

        return (first, second);
    }

    [MethodImpl(Compile.Inline)]
    private static double Merge<TMerge>(double left, double right)
        where TMerge : struct, IMerge => typeof(TMerge) == typeof(Maximizing) ? Math.Max(left, right) : left + right;

    private ref struct Mapping<T, TBody> : IWide<T>, IShardJob
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IMap<T>, allows ref struct
    {
        public TBody Body;
        public int Start, End;

        public readonly void Run(int shard)
        {
            var part = this with { Start = ShardStart(End, shard), End = ShardStart(End, shard + 1) };
            Simd.Dispatch<T, Mapping<T, TBody>>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            // A local copy lets the JIT keep the body's fields in registers across the stores.
            TBody body = Body;
            nuint i = (nuint)Start, end = (nuint)End;
            for (; i + (nuint)V.Count <= end; i += (nuint)V.Count)
            {
                body.At<V>(i);
            }

            for (; i < end; i++)
            {
                body.At<OneLane<T>>(i);
            }
        }
    }

    private ref struct Folding<T, TBody, TMerge> : IWide<T>, IShardJob
        where T : unmanaged, IFloatingPointIeee754<T>
        where TBody : struct, IFold<T>, allows ref struct
        where TMerge : struct, IMerge
    {
        public TBody Body;
        public int Start, End;
        public (double, double) Result;
        public Span<(double, double)> Partials;

        public readonly void Run(int shard)
        {
            var part = this with { Start = ShardStart(End, shard), End = ShardStart(End, shard + 1) };
            Simd.Dispatch<T, Folding<T, TBody, TMerge>>(ref part);
            Partials[shard] = part.Result;
        }

        [MethodImpl(Compile.Hot)]
        public void Run<V>()
            where V : struct, ILanes<V, T>
        {
            TBody body = Body;
            T identity = T.CreateTruncating(TMerge.Identity);
            nuint i = (nuint)Start, end = (nuint)End, width = (nuint)V.Count;
            V a0 = V.Broadcast(identity), b0 = a0;
            if (typeof(TMerge) != typeof(Adding<Rolled>) && i + (4 * width) <= end)
            {
                V a1 = a0, a2 = a0, a3 = a0, b1 = a0, b2 = a0, b3 = a0;
                for (; i + (4 * width) <= end; i += 4 * width)
                {
                    body.At(i, ref a0, ref b0);
                    body.At(i + width, ref a1, ref b1);
                    body.At(i + (2 * width), ref a2, ref b2);
                    body.At(i + (3 * width), ref a3, ref b3);
                }

                a0 = TMerge.Merge<T, V>(TMerge.Merge<T, V>(a0, a1), TMerge.Merge<T, V>(a2, a3));
                b0 = TMerge.Merge<T, V>(TMerge.Merge<T, V>(b0, b1), TMerge.Merge<T, V>(b2, b3));
            }

            for (; i + width <= end; i += width)
            {
                body.At(i, ref a0, ref b0);
            }

            var a = OneLane<T>.Broadcast(TMerge.Across<T, V>(a0));
            var b = OneLane<T>.Broadcast(TMerge.Across<T, V>(b0));
            for (; i < end; i++)
            {
                body.At(i, ref a, ref b);
            }

            Result = (double.CreateTruncating(OneLane<T>.Sum(a)), double.CreateTruncating(OneLane<T>.Sum(b)));
        }
    }

    private readonly struct Rolled;

    private readonly struct Unrolled;

    private readonly struct Adding<TShape> : IMerge
    {
        public static double Identity => 0;

        [MethodImpl(Compile.Inline)]
        static V IMerge.Merge<T, V>(V left, V right) => left + right;

        [MethodImpl(Compile.Inline)]
        static T IMerge.Across<T, V>(V lanes) => V.Sum(lanes);
    }

    private readonly struct Maximizing : IMerge
    {
        public static double Identity => double.NegativeInfinity;

        [MethodImpl(Compile.Inline)]
        static V IMerge.Merge<T, V>(V left, V right) => MaxOrNaN<T, V>(left, right);

        [MethodImpl(Compile.Inline)]
        static T IMerge.Across<T, V>(V lanes) => V.Largest(lanes);
    }
}
