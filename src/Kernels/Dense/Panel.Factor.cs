namespace HpcSaddle.Kernels;

/// <summary>Decides the pivots of a factorisation as it meets them.</summary>
internal interface IPivoting<T>
{
    /// <summary>Takes what elimination left on a column's diagonal, and returns the reciprocal of the pivot to use.</summary>
    T Invert(int column, T diagonal);
}

internal readonly unsafe partial struct Panel<T>
{
    /// <summary>
    /// Turns some strips of the matrix into those of L: l_ij = (a_ij - sum over k &lt; j of l_ik d_k l_jk) / d_j. The strips
    /// that hold the diagonal come first and in order, and get zeros on and above it. The others are independent.
    /// </summary>
    /// <param name="firstStrip">The first strip.</param>
    /// <param name="endStrip">The strip after the last.</param>
    /// <param name="reciprocals">1 / d_j, written when column j's diagonal is met.</param>
    /// <param name="pivoting">Chooses those.</param>
    /// <param name="firstName">What <paramref name="pivoting"/> calls the first column.</param>
    [MethodImpl(Compile.Inline)]
    public void Factor(int firstStrip, int endStrip, T* reciprocals, IPivoting<T> pivoting, int firstName)
    {
        var kernel = new Factoring(this, firstStrip, endStrip, reciprocals, pivoting, firstName);
        Simd.Dispatch<T, Factoring>(ref kernel);
    }

    private readonly struct Factoring(
        Panel<T> panel, int firstStrip, int endStrip, T* reciprocals, IPivoting<T> pivoting, int firstName) : IWide<T>
    {
        [SkipLocalsInit]
        [MethodImpl(Compile.Hot)]
        public void Run<V>()
            where V : struct, ILanes<V, T>
        {
            byte* scratch = stackalloc byte[ScratchBytes];
            T* sums = Align(scratch), left = At<V>(sums, 0, TileColumns);
            for (int strip = firstStrip; strip < endStrip; strip += TileStrips)
            {
                int strips = Math.Min(TileStrips, endStrip - strip), top = strip * V.Count, bottom = top + (strips * V.Count);
                int columns = Math.Min(panel.Width, bottom);
                for (int column = 0; column < columns; column += TileColumns)
                {
                    panel.Multiply<V>(left, strips, column, columns - 1, column, sums);
                    Finish<V>(top, strips, column, Math.Min(TileColumns, columns - column), sums, At<V>(left, 0, column));
                }

                for (int row = top; row < columns; row++)
                {
                    T* entry = panel.Values + panel.Offset(row);
                    for (nint k = row * V.Count, end = panel.Width * V.Count; k < end; k += V.Count)
                    {
                        entry[k] = T.Zero;
                    }
                }
            }
        }

        /// <summary>Eliminates within a tile's own columns, leaving L in the panel and L D in <paramref name="left"/>.</summary>
        [MethodImpl(Compile.Hot)]
        private void Finish<V>(int top, nint strips, int column, nint count, T* sums, T* left)
            where V : struct, ILanes<V, T>
        {
            nint stride = panel.Width * V.Count;
            T* entries = panel.Values + ((nint)top * panel.Width) + (column * V.Count);
            for (nint j = 0; j < count; j++, entries += V.Count)
            {
                int own = column + (int)j;
                T* row = panel.Values + panel.Offset(own) + (column * V.Count);
                for (nint strip = 0; strip < strips; strip++)
                {
                    V sum = Load<V>(At<V>(sums, strip, j));
                    for (nint k = 0; k < j; k++)
                    {
                        sum = V.MultiplyAdd(Load<V>(At<V>(left, strip, k)), V.Broadcast(row[k * V.Count]), sum);
                    }

                    Store(Load<V>(entries + (strip * stride)) - sum, At<V>(left, strip, j));
                }

                if (own >= top)
                {
                    reciprocals[own] = pivoting.Invert(firstName + own, At<V>(left, 0, j)[own - top]);
                }

                V reciprocal = V.Broadcast(reciprocals[own]);
                for (nint strip = 0; strip < strips; strip++)
                {
                    Store(Load<V>(At<V>(left, strip, j)) * reciprocal, entries + (strip * stride));
                }
            }
        }
    }
}
