namespace HpcSaddle.Kernels;

/// <summary>
/// Projects blocks onto second-order cones. A block is a head, t or (u, v), and a tail x, which the projection only shortens.
/// The rotated cone is the ordinary one in t = (u + v) / sqrt 2, with (u - v) / sqrt 2 as one more entry of the tail.
/// </summary>
internal readonly struct SecondOrderBlocks<T>(bool isRotated) : IBlockwise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int ShortLength => Batch.MaxLength / 2;

    public void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
    {
        if (!isRotated)
        {
            Projection.SecondOrderCone(point, destination, team);
            return;
        }

        double u = point[0].ToDouble(), v = point[1].ToDouble(), norm = Reduction.Norm(point[2..], team);
        double size = Math.Max(norm, Math.Max(Math.Abs(u), Math.Abs(v)));
        if (!double.IsFinite(size))
        {
            destination.Fill(T.NaN);
            return;
        }

        // A power of two scales exactly, so a point inside stays as it is.
        int exponent = size == 0 ? 0 : Math.ILogB(size);
        var first = OneLane<double>.Broadcast(Math.ScaleB(u, -exponent));
        var second = OneLane<double>.Broadcast(Math.ScaleB(v, -exponent));
        var tail = OneLane<double>.Broadcast(Math.ScaleB(norm, -exponent));
        double factor = OneLane<double>.Sum(SecondOrderBlocks<double>.RotatedHead(ref first, ref second, tail * tail));
        Elementwise.Scale(factor.To<T>(), point[2..], destination[2..], team);
        destination[0] = Math.ScaleB(OneLane<double>.Sum(first), exponent).To<T>();
        destination[1] = Math.ScaleB(OneLane<double>.Sum(second), exponent).To<T>();
    }

    [MethodImpl(Compile.Hot)]
    public bool Across<V>(Span<V> entries, int start, ref int offsets)
        where V : struct, ILanes<V, T>
    {
        Span<V> tail = entries[(isRotated ? 2 : 1)..];
        V squares = default, size = V.Abs(entries[0]) + (isRotated ? V.Abs(entries[1]) : default);
        foreach (V entry in tail)
        {
            squares = V.MultiplyAdd(entry, entry, squares);
            size += V.Abs(entry);
        }

        // Above this size, a square that underflows is below the block's rounding.
        V least = LaneMath<T>.Constant<V>(typeof(T) == typeof(double) ? 1e-130 : 1e-10);
        if (!T.IsFinite(V.Sum(size * size)) || V.CountGreater(least, V.IfEqual(size, default, least, size)) > 0)
        {
            return false;
        }

        LaneRows<T, V>.Scale(isRotated ? RotatedHead(ref entries[0], ref entries[1], squares) : Head(ref entries[0], squares), tail);
        return true;
    }

    /// <summary>Projects the head, given the tail's sum of squares, and returns the factor for the tail.</summary>
    [MethodImpl(Compile.Inline)]
    private static V Head<V>(ref V height, V squares)
        where V : struct, ILanes<V, T>
    {
        V norm = V.Sqrt(squares), factor = Shortening(height, norm);
        height = V.Max(height, factor * norm);
        return factor;
    }

    /// <inheritdoc cref="Head"/>
    [MethodImpl(Compile.Inline)]
    private static V RotatedHead<V>(ref V u, ref V v, V squares)
        where V : struct, ILanes<V, T>
    {
        V root = LaneMath<T>.Constant<V>(0.7071067811865476), height = root * (u + v), lean = root * (u - v);
        V norm = V.Sqrt(V.MultiplyAdd(lean, lean, squares)), factor = Shortening(height, norm);

        // Neither the test nor the smaller of u and v subtracts the norm, so both hold where u and v are decades apart.
        V margin = V.Min(height, ((u + u) * v) - squares), sum = norm + V.Abs(lean);
        V larger = root * factor * sum, smaller = V.IfGreater(sum, default, root * factor * (squares / sum), default);
        u = V.IfGreater(default, margin, V.IfGreater(lean, default, larger, smaller), u);
        v = V.IfGreater(default, margin, V.IfGreater(lean, default, smaller, larger), v);
        return V.IfGreater(default, margin, factor, V.Broadcast(T.One));
    }

    [MethodImpl(Compile.Inline)]
    private static V Shortening<V>(V height, V norm)
        where V : struct, ILanes<V, T> =>
        V.IfGreater(norm, height, V.Max(default, (height + norm) / (norm + norm)), V.Broadcast(T.One));
}
