namespace HpcSaddle.Kernels;

// The register tile that updates and factorisation share: three strips by four columns. Its twelve sums, three operands and
// one broadcast fill the sixteen registers of AVX2. Each sum runs over the columns in order, whatever tile it falls in, so
// the bits do not depend on how rows are shared out.
internal readonly unsafe partial struct Panel<T>
{
    private const int TileStrips = 3, TileColumns = 4, CacheLine = 64;

    /// <summary>Room for a tile's sums and then its left operand, at the widest lanes.</summary>
    private const int ScratchBytes = ((TileColumns + MaxWidth) * TileStrips * CacheLine) + CacheLine;

    [MethodImpl(Compile.Inline)]
    private static T* Align(byte* scratch) => (T*)(((nuint)scratch + CacheLine - 1) & ~(nuint)(CacheLine - 1));

    /// <summary>Where a strip of a column is, in a tile's sums or its left operand.</summary>
    [MethodImpl(Compile.Inline)]
    private static T* At<V>(T* tile, nint strip, nint column)
        where V : struct, ILanes<V, T> => tile + (((column * TileStrips) + strip) * V.Count);

    /// <summary>
    /// sums = left R', where R is the first <paramref name="depth"/> columns of four rows of this panel. Past
    /// <paramref name="lastRow"/> that row stands in.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private void Multiply<V>(T* left, int strips, int row, int lastRow, int depth, T* sums)
        where V : struct, ILanes<V, T>
    {
        T* r0 = Values + Offset(row), r1 = Values + Offset(Math.Min(row + 1, lastRow));
        T* r2 = Values + Offset(Math.Min(row + 2, lastRow)), r3 = Values + Offset(Math.Min(row + 3, lastRow));
        if (strips == TileStrips)
        {
            MultiplyTile<V>(left, r0, r1, r2, r3, depth, sums);
            return;
        }

        for (int strip = 0; strip < strips; strip++)
        {
            MultiplyStrip<V>(At<V>(left, strip, 0), r0, r1, r2, r3, depth, At<V>(sums, strip, 0));
        }
    }

    [MethodImpl(Compile.Hot)]
    private static void MultiplyTile<V>(T* left, T* r0, T* r1, T* r2, T* r3, nint depth, T* sums)
        where V : struct, ILanes<V, T>
    {
        V s00 = default, s10 = default, s20 = default, s01 = default, s11 = default, s21 = default;
        V s02 = default, s12 = default, s22 = default, s03 = default, s13 = default, s23 = default;
        for (nint k = 0, end = depth * V.Count; k < end; k += V.Count, left += TileStrips * V.Count)
        {
            V a0 = Load<V>(left), a1 = Load<V>(left + V.Count), a2 = Load<V>(left + (2 * V.Count));
            Accumulate(a0, a1, a2, V.Broadcast(r0[k]), ref s00, ref s10, ref s20);
            Accumulate(a0, a1, a2, V.Broadcast(r1[k]), ref s01, ref s11, ref s21);
            Accumulate(a0, a1, a2, V.Broadcast(r2[k]), ref s02, ref s12, ref s22);
            Accumulate(a0, a1, a2, V.Broadcast(r3[k]), ref s03, ref s13, ref s23);
        }

        StoreStrip(s00, s01, s02, s03, sums);
        StoreStrip(s10, s11, s12, s13, sums + V.Count);
        StoreStrip(s20, s21, s22, s23, sums + (2 * V.Count));
    }

    [MethodImpl(Compile.Inline)]
    private static void MultiplyStrip<V>(T* left, T* r0, T* r1, T* r2, T* r3, nint depth, T* sums)
        where V : struct, ILanes<V, T>
    {
        V s0 = default, s1 = default, s2 = default, s3 = default;
        for (nint k = 0, end = depth * V.Count; k < end; k += V.Count, left += TileStrips * V.Count)
        {
            V a = Load<V>(left);
            s0 = V.MultiplyAdd(a, V.Broadcast(r0[k]), s0);
            s1 = V.MultiplyAdd(a, V.Broadcast(r1[k]), s1);
            s2 = V.MultiplyAdd(a, V.Broadcast(r2[k]), s2);
            s3 = V.MultiplyAdd(a, V.Broadcast(r3[k]), s3);
        }

        StoreStrip(s0, s1, s2, s3, sums);
    }

    [MethodImpl(Compile.Inline)]
    private static void Accumulate<V>(V a0, V a1, V a2, V b, ref V s0, ref V s1, ref V s2)
        where V : struct, ILanes<V, T>
    {
        s0 = V.MultiplyAdd(a0, b, s0);
        s1 = V.MultiplyAdd(a1, b, s1);
        s2 = V.MultiplyAdd(a2, b, s2);
    }

    [MethodImpl(Compile.Inline)]
    private static void StoreStrip<V>(V s0, V s1, V s2, V s3, T* sums)
        where V : struct, ILanes<V, T>
    {
        Store(s0, sums);
        Store(s1, At<V>(sums, 0, 1));
        Store(s2, At<V>(sums, 0, 2));
        Store(s3, At<V>(sums, 0, 3));
    }
}
