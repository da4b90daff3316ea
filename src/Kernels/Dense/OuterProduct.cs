namespace HpcSaddle.Kernels;

/// <summary>The update of low rank behind pivoting, in register tiles of four rows by two vectors.</summary>
internal static class OuterProduct
{
    /// <summary>What the height and the width must be multiples of, so that tiles of doubles fit at every vector width.</summary>
    public const int TileRows = 4, TileColumns = 16;

    private const int MinShardWork = 1 << 18;

    /// <summary>
    /// matrix -= the sum over k &lt; depth of column k times row k, in that order. The matrix is stored row by row, and the columns and
    /// the rows each one after another.
    /// </summary>
    public static void Subtract(
        ReadOnlySpan<double> columns, ReadOnlySpan<double> rows, int depth, Span<double> matrix, int height, int width, WorkerTeam? team)
    {
        Guard.Blocks(height, TileRows);
        Guard.Blocks(width, TileColumns);
        Guard.AtLeast(columns, (long)depth * height);
        Guard.AtLeast(rows, (long)depth * width);
        Guard.AtLeast<double>(matrix, (long)height * width);
        int shards = (int)Math.Clamp((long)depth * height * width / MinShardWork, 1, team?.Threads ?? 1);
        var update = new Subtracting { Columns = columns, Rows = rows, Matrix = matrix, Size = (height, width, depth), Shards = shards };
        WorkerTeam.Run(team, update, shards);
    }

    private ref struct Subtracting : IWide<double>, IShardJob
    {
        public ReadOnlySpan<double> Columns, Rows;
        public Span<double> Matrix;
        public (int Height, int Width, int Depth) Size;
        public int Shards;
        private int _shard;

        public readonly void Run(int shard)
        {
            var part = this with { _shard = shard };
            Simd.Dispatch<double, Subtracting>(ref part);
        }

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, double>
        {
            ReadOnlySpan<double> rows = Rows;
            Span<double> matrix = Matrix;
            nuint height = (nuint)Size.Height, width = (nuint)Size.Width, rowsEnd = width * (nuint)Size.Depth, lanes = (nuint)V.Count;
            for (nuint top = Start(_shard), bottom = Start(_shard + 1); top < bottom; top += TileRows)
            {
                for (nuint left = 0; left < width; left += 2 * lanes)
                {
                    ref double factors = ref Unsafe.Add(ref MemoryMarshal.GetReference(Columns), top);
                    V s00 = default, s01 = default, s10 = default, s11 = default, s20 = default, s21 = default, s30 = default, s31 = default;
                    for (nuint at = left, k = 0; at < rowsEnd; at += width, k += height)
                    {
                        V first = V.Load(rows, at), second = V.Load(rows, at + lanes);
                        Accumulate(V.Broadcast(Unsafe.Add(ref factors, k)), first, second, ref s00, ref s01);
                        Accumulate(V.Broadcast(Unsafe.Add(ref factors, k + 1)), first, second, ref s10, ref s11);
                        Accumulate(V.Broadcast(Unsafe.Add(ref factors, k + 2)), first, second, ref s20, ref s21);
                        Accumulate(V.Broadcast(Unsafe.Add(ref factors, k + 3)), first, second, ref s30, ref s31);
                    }

                    nuint corner = (top * width) + left;
                    Finish(s00, s01, matrix, corner);
                    Finish(s10, s11, matrix, corner + width);
                    Finish(s20, s21, matrix, corner + (2 * width));
                    Finish(s30, s31, matrix, corner + (3 * width));
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Accumulate<V>(V factor, V first, V second, ref V firstSum, ref V secondSum)
            where V : struct, ILanes<V, double>
        {
            firstSum = V.MultiplyAdd(factor, first, firstSum);
            secondSum = V.MultiplyAdd(factor, second, secondSum);
        }

        [MethodImpl(Compile.Inline)]
        private static void Finish<V>(V first, V second, Span<double> matrix, nuint place)
            where V : struct, ILanes<V, double>
        {
            V.Store(V.Load(matrix, place) - first, matrix, place);
            V.Store(V.Load(matrix, place + (nuint)V.Count) - second, matrix, place + (nuint)V.Count);
        }

        private readonly nuint Start(int shard) => (nuint)((long)(Size.Height / TileRows) * shard / Shards * TileRows);
    }
}
