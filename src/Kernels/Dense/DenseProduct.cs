using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels;

/// <summary>
/// Products of a dense row-major matrix and a vector, at one multiply-add per entry. With beta = 0 the destination is
/// only written, so NaN in it does no harm. The destination must be separate from the vector and the matrix.
/// </summary>
public static class DenseProduct
{
    private const int MinShardEntries = 32768;

    /// <summary>y = alpha A x + beta y. NaN in a row of A or anywhere in x gives NaN.</summary>
    public static void Multiply<T>(T alpha, ReadOnlySpan2D<T> matrix, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(x, matrix.Width);
        Guard.Length(y, matrix.Height);
        var operands = new Operands<T>(alpha, matrix, x, beta, y, team);
        WorkerTeam.Run(team, new RowDots<T> { Of = operands }, operands.Shards);
    }

    /// <summary>
    /// y = alpha A'x + beta y. Rows whose entry of x is 0 are not read, so a sparse x costs only its nonzeros' rows, and
    /// NaN in such a row has no effect. Any other NaN propagates.
    /// </summary>
    public static void MultiplyTransposed<T>(T alpha, ReadOnlySpan2D<T> matrix, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(x, matrix.Height);
        Guard.Length(y, matrix.Width);
        var operands = new Operands<T>(alpha, matrix, x, beta, y, team);
        WorkerTeam.Run(team, new WeightedRows<T> { Of = operands }, operands.Shards);
    }

    /// <summary>A shard owns a range of y, and no entry's arithmetic depends on the range, so the bits do not either.</summary>
    private readonly ref struct Operands<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public readonly ReadOnlySpan<T> X;
        public readonly Span<T> Y;
        public readonly T Alpha, Beta;
        public readonly int Shards;
        private readonly ref T _origin;
        private readonly nint _rowBytes;
        private readonly int _width;

        public Operands(T alpha, ReadOnlySpan2D<T> matrix, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team)
        {
            Guard.Separate(y, x);
            X = x;
            Y = y;
            (Alpha, Beta, _width) = (alpha, beta, matrix.Width);
            _origin = ref matrix.DangerousGetReference();
            _rowBytes = matrix.Height < 2 ? 0 : Unsafe.ByteOffset(ref _origin, ref matrix.DangerousGetReferenceAt(1, 0));
            nint offset = Unsafe.ByteOffset(ref _origin, ref MemoryMarshal.GetReference(y)), size = Unsafe.SizeOf<T>();
            if (!matrix.IsEmpty && offset > -y.Length * size && offset < ((matrix.Height - 1) * _rowBytes) + (_width * size))
            {
                Guard.Throw(nameof(y), "overlaps the matrix");
            }

            Shards = (int)Math.Clamp((long)x.Length * y.Length / MinShardEntries, 1, team?.Threads ?? 1);
        }

        [MethodImpl(Compile.Inline)]
        public ReadOnlySpan<T> Row(int row) =>
            MemoryMarshal.CreateReadOnlySpan(ref Unsafe.AddByteOffset(ref _origin, row * _rowBytes), _width);

        public int Start(int shard) => shard == Shards ? Y.Length : (int)((long)Y.Length * shard / Shards) & ~15;
    }

    /// <summary>Dots four rows at a time with x, so that each load of x serves four.</summary>
    private ref struct RowDots<T> : IWide<T>, IShardJob
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public Operands<T> Of;
        private int _start, _end;

        public readonly void Run(int shard)
        {
            var part = this with { _start = Of.Start(shard), _end = Of.Start(shard + 1) };
            Simd.Dispatch<T, RowDots<T>>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            ReadOnlySpan<T> x = Of.X;
            int last = _end - 1;

            // Backwards, since the transposed product goes forwards: each then starts on the rows that are still in the cache.
            for (int row = _start + ((last - _start) & ~3); row >= _start; row -= 4)
            {
                // Past the end the last row stands in, and its extra sums are dropped.
                ReadOnlySpan<T> r0 = Of.Row(row), r1 = Of.Row(Math.Min(row + 1, last));
                ReadOnlySpan<T> r2 = Of.Row(Math.Min(row + 2, last)), r3 = Of.Row(Math.Min(row + 3, last));
                V s0 = default, s1 = default, s2 = default, s3 = default;
                nuint i = 0;
                for (; i + (nuint)V.Count <= (nuint)x.Length; i += (nuint)V.Count)
                {
                    Accumulate(V.Load(x, i), i, r0, r1, r2, r3, ref s0, ref s1, ref s2, ref s3);
                }

                OneLane<T> t0 = default, t1 = default, t2 = default, t3 = default;
                for (; i < (nuint)x.Length; i++)
                {
                    Accumulate(OneLane<T>.Load(x, i), i, r0, r1, r2, r3, ref t0, ref t1, ref t2, ref t3);
                }

                Finish(row, V.Sum(s0) + OneLane<T>.Sum(t0));
                Finish(row + 1, V.Sum(s1) + OneLane<T>.Sum(t1));
                Finish(row + 2, V.Sum(s2) + OneLane<T>.Sum(t2));
                Finish(row + 3, V.Sum(s3) + OneLane<T>.Sum(t3));
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Accumulate<V>(
            V x, nuint i, ReadOnlySpan<T> r0, ReadOnlySpan<T> r1, ReadOnlySpan<T> r2, ReadOnlySpan<T> r3, ref V s0, ref V s1, ref V s2, ref V s3)
            where V : struct, ILanes<V, T>
        {
            s0 = V.MultiplyAdd(V.Load(r0, i), x, s0);
            s1 = V.MultiplyAdd(V.Load(r1, i), x, s1);
            s2 = V.MultiplyAdd(V.Load(r2, i), x, s2);
            s3 = V.MultiplyAdd(V.Load(r3, i), x, s3);
        }

        [MethodImpl(Compile.Inline)]
        private readonly void Finish(int row, T sum)
        {
            if (row < _end)
            {
                Of.Y[row] = Of.Beta == T.Zero ? Of.Alpha * sum : (Of.Alpha * sum) + (Of.Beta * Of.Y[row]);
            }
        }
    }

    /// <summary>Adds four weighted rows at a time to y, so that each load and store of y serves four.</summary>
    private ref struct WeightedRows<T> : IWide<T>, IShardJob
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public Operands<T> Of;
        private int _start, _end;

        public readonly void Run(int shard)
        {
            var part = this with { _start = Of.Start(shard), _end = Of.Start(shard + 1) };
            Span<T> y = Of.Y[part._start..part._end];
            if (Of.Beta == T.Zero)
            {
                y.Clear();
            }
            else if (Of.Beta != T.One)
            {
                Elementwise.Scale(Of.Beta, y, y);
            }

            Simd.Dispatch<T, WeightedRows<T>>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            Span<T> y = Of.Y;
            nuint end = (nuint)_end;
            for (int row = SkipZeros(0); row < Of.X.Length;)
            {
                int second = SkipZeros(row + 1), third = SkipZeros(second + 1), fourth = SkipZeros(third + 1);
                if (fourth >= Of.X.Length)
                {
                    AddRemaining<V>(row);
                    return;
                }

                ReadOnlySpan<T> r0 = Of.Row(row), r1 = Of.Row(second), r2 = Of.Row(third), r3 = Of.Row(fourth);
                T w0 = Of.Alpha * Of.X[row], w1 = Of.Alpha * Of.X[second], w2 = Of.Alpha * Of.X[third], w3 = Of.Alpha * Of.X[fourth];
                row = SkipZeros(fourth + 1);
                V v0 = V.Broadcast(w0), v1 = V.Broadcast(w1), v2 = V.Broadcast(w2), v3 = V.Broadcast(w3);
                nuint i = (nuint)_start;
                for (; i + (nuint)V.Count <= end; i += (nuint)V.Count)
                {
                    Accumulate(y, i, r0, r1, r2, r3, v0, v1, v2, v3);
                }

                for (; i < end; i++)
                {
                    Accumulate(y, i, r0, r1, r2, r3, OneLane<T>.Broadcast(w0), OneLane<T>.Broadcast(w1), OneLane<T>.Broadcast(w2), OneLane<T>.Broadcast(w3));
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Accumulate<V>(
            Span<T> y, nuint i, ReadOnlySpan<T> r0, ReadOnlySpan<T> r1, ReadOnlySpan<T> r2, ReadOnlySpan<T> r3, V w0, V w1, V w2, V w3)
            where V : struct, ILanes<V, T>
        {
            V sum = V.MultiplyAdd(V.Load(r1, i), w1, V.Load(r0, i) * w0);
            sum = V.MultiplyAdd(V.Load(r3, i), w3, V.MultiplyAdd(V.Load(r2, i), w2, sum));
            V.Store(sum + V.Load(y, i), y, i);
        }

        /// <summary>The last rows go singly: filling up their group with a weight of 0 would turn an infinity into NaN.</summary>
        [MethodImpl(Compile.Inline)]
        private readonly void AddRemaining<V>(int row)
            where V : struct, ILanes<V, T>
        {
            Span<T> y = Of.Y;
            for (nuint end = (nuint)_end; row < Of.X.Length; row = SkipZeros(row + 1))
            {
                ReadOnlySpan<T> entries = Of.Row(row);
                T weight = Of.Alpha * Of.X[row];
                nuint i = (nuint)_start;
                for (; i + (nuint)V.Count <= end; i += (nuint)V.Count)
                {
                    V.Store(V.MultiplyAdd(V.Load(entries, i), V.Broadcast(weight), V.Load(y, i)), y, i);
                }

                for (; i < end; i++)
                {
                    y[(int)i] = T.MultiplyAddEstimate(entries[(int)i], weight, y[(int)i]);
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private readonly int SkipZeros(int row)
        {
            while (row < Of.X.Length && Of.X[row] == T.Zero)
            {
                row++;
            }

            return row;
        }
    }
}
