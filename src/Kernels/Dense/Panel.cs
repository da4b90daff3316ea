namespace HpcSaddle.Kernels;

/// <summary>
/// Neighbouring columns of the L of an LDL' factor, from their diagonal down. The rows are stored in strips as high as one
/// vector, each strip column after column, so that products read them in order and nothing need be packed first.
/// Rows past the height hold 0. The memory must not move, and nothing is checked.
/// </summary>
internal readonly unsafe partial struct Panel<T>(T* values, int height, int width)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Three strips of this width stay in the first-level cache.</summary>
    public const int MaxWidth = 128;

    public readonly T* Values = values;
    public readonly int Height = height, Width = width;

    /// <summary>The rows in a strip, which is also the distance between neighbours in a row.</summary>
    public static int Lanes
    {
        [MethodImpl(Compile.Inline)]
        get => Simd.LaneCount<T>();
    }

    public int Strips => StripsOf(Height);

    public int Length => Strips * Lanes * Width;

    [MethodImpl(Compile.Inline)]
    public static int StripsOf(int rows) => (int)((uint)(rows + Lanes - 1) / (uint)Lanes);

    /// <summary>Where a row's first entry is.</summary>
    [MethodImpl(Compile.Inline)]
    public int Offset(int row) => ((row & -Lanes) * Width) + (row & (Lanes - 1));

    [MethodImpl(Compile.Inline)]
    private static V Load<V>(T* source)
        where V : struct, ILanes<V, T> => V.Load(MemoryMarshal.CreateReadOnlySpan(ref *source, 0), 0);

    [MethodImpl(Compile.Inline)]
    private static void Store<V>(V value, T* destination)
        where V : struct, ILanes<V, T> => V.Store(value, MemoryMarshal.CreateSpan(ref *destination, 0), 0);
}
