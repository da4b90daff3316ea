namespace HpcSaddle.Kernels;

/// <summary>The rank-one update behind elimination and pivoting.</summary>
internal static class OuterProduct
{
    /// <summary>matrix -= column row', for a row-major matrix whose rows are as long as <paramref name="row"/>.</summary>
    public static void Subtract<T>(ReadOnlySpan<T> column, ReadOnlySpan<T> row, Span<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.AtLeast<T>(matrix, (long)column.Length * row.Length);
        var update = new Subtracting<T> { Column = column, Row = row, Matrix = matrix };
        Simd.Dispatch<T, Subtracting<T>>(ref update);
    }

    private ref struct Subtracting<T> : IWide<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Column, Row;
        public Span<T> Matrix;

        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            ReadOnlySpan<T> row = Row;
            Span<T> matrix = Matrix;
            nuint start = 0, width = (nuint)row.Length;
            foreach (T factor in Column)
            {
                V negated = V.Broadcast(-factor);
                nuint j = 0;
                for (; j + (nuint)V.Count <= width; j += (nuint)V.Count)
                {
                    Add(negated, row, j, matrix, start + j);
                }

                for (; j < width; j++)
                {
                    Add(OneLane<T>.Broadcast(-factor), row, j, matrix, start + j);
                }

                start += width;
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void Add<V>(V factor, ReadOnlySpan<T> row, nuint j, Span<T> matrix, nuint place)
            where V : struct, ILanes<V, T> => V.Store(V.MultiplyAdd(factor, V.Load(row, j), V.Load(matrix, place)), matrix, place);
    }
}
