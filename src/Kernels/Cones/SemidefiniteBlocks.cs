namespace HpcSaddle.Kernels;

/// <summary>
/// Projects square blocks onto the semidefinite cone: X = sum of max(0, l) v v' over the eigenpairs (l, v) of the symmetric part.
/// A shift makes that part positive definite, so that its singular vectors are its eigenvectors.
/// </summary>
internal readonly ref struct SemidefiniteBlocks<T>(int order, Span<T> scratch) : IBlockwise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Span<T> _scratch = scratch;

    public int ShortLength => Batch.MaxLength;

    public void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
    {
        Span<OneLane<T>> own = MemoryMarshal.Cast<T, OneLane<T>>(_scratch.Slice(2 * start, 2 * point.Length));
        point.CopyTo(destination);
        Project(MemoryMarshal.Cast<T, OneLane<T>>(destination), own[..point.Length], own.Slice(point.Length, order));
    }

    [MethodImpl(Compile.Hot)]
    public bool Across<V>(Span<V> entries, int start, ref int offsets)
        where V : struct, ILanes<V, T>
    {
        Batch.Registers<V> vectors = default, values = default;
        Project(entries, MemoryMarshal.CreateSpan(ref vectors[0], entries.Length), MemoryMarshal.CreateSpan(ref values[0], order));
        return true;
    }

    [MethodImpl(Compile.Hot)]
    private static void Project<V>(Span<V> matrix, Span<V> vectors, Span<V> values)
        where V : struct, ILanes<V, T>
    {
        int n = values.Length;
        V half = LaneMath<T>.Constant<V>(0.5);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                matrix[(i * n) + j] = matrix[(j * n) + i] = (half * matrix[(i * n) + j]) + (half * matrix[(j * n) + i]);
            }
        }

        V size = LaneRows<T, V>.Normalize(matrix);
        Decompose(matrix, vectors, values);

        // A sum of outer products is symmetric to the bit, and semidefinite to its own rounding however far the point was.
        matrix.Clear();
        for (int k = 0; k < n; k++)
        {
            if (V.CountGreater(values[k], default) > 0)
            {
                Span<V> vector = vectors.Slice(k * n, n);
                LaneRows<T, V>.Scale(V.Sqrt(V.Max(default, values[k])), vector);
                for (int i = 0; i < n; i++)
                {
                    LaneRows<T, V>.Add(vector[i], vector, matrix.Slice(i * n, n));
                }
            }
        }

        LaneRows<T, V>.Scale(size, matrix);
    }

    /// <summary>Gives the eigenvectors as rows of any length, and each eigenvalue over its row's squared length.</summary>
    [MethodImpl(Compile.Hot)]
    private static void Decompose<V>(Span<V> matrix, Span<V> vectors, Span<V> values)
        where V : struct, ILanes<V, T>
    {
        int n = values.Length;
        V shift = LaneMath<T>.Constant<V>(1.25) * V.Sqrt(V.Max(V.Broadcast(T.One), LaneRows<T, V>.Dot(matrix, matrix)));
        matrix.CopyTo(vectors);
        for (int i = 0; i < n; i++)
        {
            vectors[(i * n) + i] += shift;
        }

        Jacobi<T>.Orthogonalize(vectors, values);

        // Rayleigh's quotient is free of the shift's rounding.
        for (int k = 0; k < n; k++)
        {
            Span<V> vector = vectors.Slice(k * n, n);
            V form = default;
            for (int i = 0; i < n; i++)
            {
                form = V.MultiplyAdd(vector[i], LaneRows<T, V>.Dot(matrix.Slice(i * n, n), vector), form);
            }

            values[k] = form / (values[k] * values[k]);
        }
    }
}
