namespace HpcSaddle.Kernels;

internal readonly unsafe partial struct Panel<T>
{
    /// <summary>
    /// Subtracts L D L' from a later panel: entry (i, j), for i in <paramref name="rows"/> and j in
    /// <paramref name="columns"/>, both of which count this panel's rows. Entries above the target's diagonal may change too.
    /// </summary>
    /// <param name="pivots">This panel's part of D.</param>
    /// <param name="rows">The rows to update.</param>
    /// <param name="columns">The rows that are columns of the target.</param>
    /// <param name="names">The row of the whole matrix that each row of this panel is, increasing.</param>
    /// <param name="offsets">For each of those names, the row's <see cref="Offset"/> in the target.</param>
    /// <param name="target">The later panel's values.</param>
    /// <param name="firstName">The name of the target's first column.</param>
    [MethodImpl(Compile.Inline)]
    public void Update(
        T* pivots, (int Start, int End) rows, (int Start, int End) columns, int* names, int* offsets, T* target, int firstName)
    {
        var kernel = new Updating
        {
            Source = this,
            Pivots = pivots,
            Rows = rows,
            Columns = columns,
            Names = names,
            Offsets = offsets,
            Target = target - ((nint)firstName * Lanes),
        };
        Simd.Dispatch<T, Updating>(ref kernel);
    }

    private struct Updating : IWide<T>
    {
        public Panel<T> Source;
        public T* Pivots, Target;
        public (int Start, int End) Rows, Columns;
        public int* Names, Offsets;

        [SkipLocalsInit]
        [MethodImpl(Compile.Hot)]
        public readonly void Run<V>()
            where V : struct, ILanes<V, T>
        {
            byte* scratch = stackalloc byte[ScratchBytes];
            int* places = stackalloc int[TileStrips * CacheLine / sizeof(float)];
            T* sums = Align(scratch), left = At<V>(sums, 0, TileColumns);
            for (int top = Rows.Start & -V.Count; top < Rows.End; top += TileStrips * V.Count)
            {
                int first = Math.Max(Rows.Start - top, 0), end = Math.Min(Rows.End - top, TileStrips * V.Count);
                int strips = StripsOf(end), lastColumn = Math.Min(Columns.End, top + end) - 1;
                Scale<V>(top, strips, left);
                for (int i = first; i < end; i++)
                {
                    places[i] = Offsets[Names[top + i]];
                }

                for (int column = Columns.Start; column <= lastColumn; column += TileColumns)
                {
                    Source.Multiply<V>(left, strips, column, lastColumn, Source.Width, sums);
                    Subtract<V>(sums, places, first, end, column, lastColumn);
                }
            }
        }

        /// <summary>left = L D, for some strips.</summary>
        [MethodImpl(Compile.Inline)]
        private readonly void Scale<V>(int top, int strips, T* left)
            where V : struct, ILanes<V, T>
        {
            T* source = Source.Values + ((nint)top * Source.Width), pivots = Pivots;
            for (nint strip = 0, width = Source.Width; strip < strips; strip++)
            {
                T* scaled = At<V>(left, strip, 0);
                for (nint k = 0; k < width; k++, source += V.Count, scaled += TileStrips * V.Count)
                {
                    Store(Load<V>(source) * V.Broadcast(pivots[k]), scaled);
                }
            }
        }

        [MethodImpl(Compile.Hot)]
        private readonly void Subtract<V>(T* sums, int* places, nint first, nint end, int column, int lastColumn)
            where V : struct, ILanes<V, T>
        {
            // Where the last column stands in, its sums are the same, and all four are read before any is written.
            T* c0 = Target + ((nint)Names[column] * V.Count);
            T* c1 = Target + ((nint)Names[Math.Min(column + 1, lastColumn)] * V.Count);
            T* c2 = Target + ((nint)Names[Math.Min(column + 2, lastColumn)] * V.Count);
            T* c3 = Target + ((nint)Names[Math.Min(column + 3, lastColumn)] * V.Count);
            for (nint i = first; i < end;)
            {
                nint place = places[i];
                if (i + V.Count <= end && places[i + V.Count - 1] == place + V.Count - 1)
                {
                    SubtractFour<V>(sums + i, TileStrips * V.Count, c0 + place, c1 + place, c2 + place, c3 + place);
                    i += V.Count;
                }
                else
                {
                    SubtractFour<OneLane<T>>(sums + i, TileStrips * V.Count, c0 + place, c1 + place, c2 + place, c3 + place);
                    i++;
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        private static void SubtractFour<V>(T* sums, nint stride, T* t0, T* t1, T* t2, T* t3)
            where V : struct, ILanes<V, T>
        {
            V v0 = Load<V>(t0) - Load<V>(sums), v1 = Load<V>(t1) - Load<V>(sums + stride);
            V v2 = Load<V>(t2) - Load<V>(sums + (2 * stride)), v3 = Load<V>(t3) - Load<V>(sums + (3 * stride));
            Store(v0, t0);
            Store(v1, t1);
            Store(v2, t2);
            Store(v3, t3);
        }
    }
}
