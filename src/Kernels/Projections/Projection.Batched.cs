namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// <see cref="Simplex{T}(ReadOnlySpan{T}, T, Span{T}, Span{T}, WorkerTeam?)"/> on every <paramref name="blockLength"/>
    /// consecutive entries. NaN stays in its own block. The scratch needs as many entries as the point.
    /// </summary>
    public static void Simplices<T>(ReadOnlySpan<T> point, int blockLength, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        Batch.Run(new BlockThresholds<T, Signed> { Radius = radius, Scratch = scratch }, point, blockLength, destination, team);
    }

    /// <summary>
    /// <see cref="L1Ball"/> on every <paramref name="blockLength"/> consecutive entries. NaN stays in its own block. The
    /// scratch needs as many entries as the point.
    /// </summary>
    public static void L1Balls<T>(ReadOnlySpan<T> point, int blockLength, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        Batch.Run(new BlockThresholds<T, Absolute> { Radius = radius, Scratch = scratch }, point, blockLength, destination, team);
    }

    /// <summary><see cref="L2Ball"/> on every <paramref name="blockLength"/> consecutive entries. NaN stays in its own block.</summary>
    public static void L2Balls<T>(ReadOnlySpan<T> point, int blockLength, T radius, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(radius);
        Batch.Run(new BlockBalls<T>(radius, keepsRemainder: false), point, blockLength, destination, team);
    }

    private ref struct BlockThresholds<T, TSign> : IBlockwise<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSign : struct, ISignRule
    {
        public Span<T> Scratch;
        public T Radius;

        public readonly int ShortLength => Batch.MaxLength;

        public readonly void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team) =>
            Thresholding<T, TSign>.Project(point, Radius, destination, Scratch.Slice(start, point.Length), T.NaN, team);

        [MethodImpl(Compile.Hot)]
        public readonly bool Across<V>(Span<V> entries, int start, ref int offsets)
            where V : struct, ILanes<V, T>
        {
            V radius = V.Broadcast(Radius), one = V.Broadcast(T.One), largest = V.Broadcast(T.NegativeInfinity), total = default;
            foreach (V entry in entries)
            {
                largest = V.Max(largest, TSign.Height<T, V>(entry));
                total += V.Abs(entry);
            }

            if (!T.IsFinite(V.Sum(total)) || !T.IsNormal(Radius) || Thresholding<T, TSign>.IsHuge(Radius))
            {
                return false;
            }

            // Michelot's step in every lane, until no lane drops an entry. Thresholds only rise, so the counts only fall.
            V threshold = -radius;
            for (T counted = T.Zero, previous = -T.One; counted != previous;)
            {
                V sum = default, count = default;
                foreach (V entry in entries)
                {
                    V height = TSign.Height<T, V>(entry) - largest;
                    sum += V.IfGreater(height, threshold, height, default);
                    count += V.IfGreater(height, threshold, one, default);
                }

                threshold = V.Max(threshold, (sum - radius) / count);
                (previous, counted) = (counted, V.Sum(count));
            }

            foreach (ref V entry in entries)
            {
                V cut = TSign.Restore<T, V>(V.Max(default, TSign.Height<T, V>(entry) - largest - threshold), entry);
                entry = typeof(TSign) == typeof(Absolute) ? V.IfGreater(total, radius, V.IfEqual(entry, default, entry, cut), entry) : cut;
            }

            return true;
        }
    }
}
