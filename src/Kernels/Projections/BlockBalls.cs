namespace HpcSaddle.Kernels;

/// <summary>Projects each block onto a Euclidean ball, or keeps the remainder, which is the prox of the block's norm.</summary>
internal readonly struct BlockBalls<T>(T radius, bool keepsRemainder) : IBlockwise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int ShortLength => Batch.MaxLength / 2;

    public void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
    {
        if (keepsRemainder)
        {
            Proximal.L2Norm(point, radius, destination, team);
        }
        else
        {
            Projection.L2Ball(point, radius, destination, team);
        }
    }

    [MethodImpl(Compile.Hot)]
    public bool Across<V>(Span<V> entries, int start, ref int offsets)
        where V : struct, ILanes<V, T>
    {
        V squares = default, one = V.Broadcast(T.One), bound = V.Broadcast(radius);
        foreach (V entry in entries)
        {
            squares = V.MultiplyAdd(entry, entry, squares);
        }

        // Squares that underflow do no harm while the radius is far above them.
        if (!T.IsFinite(V.Sum(squares)) || !T.IsNormal(radius * radius * Precision.Epsilon<T>().To<T>()))
        {
            return false;
        }

        V factor = bound / V.Max(bound, V.Sqrt(squares));
        factor = keepsRemainder ? one - factor : factor;
        foreach (ref V entry in entries)
        {
            entry *= factor;
        }

        return true;
    }
}
