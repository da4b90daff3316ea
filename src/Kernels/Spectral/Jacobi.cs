namespace HpcSaddle.Kernels;

/// <summary>
/// Hestenes' one-sided Jacobi method: rotates pairs of rows until all are orthogonal. Each row is then a singular value times
/// its right singular vector. It never forms A A', which would lose the singular values below the root of epsilon.
/// </summary>
internal static class Jacobi<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Convergence is quadratic, and takes about ten sweeps at an order of some hundreds.</summary>
    private const int MaxSweeps = 60;

    /// <summary>A row whose squared norm is at most this is rounding, and is left in any direction.</summary>
    public static double Negligible => Precision.Epsilon<T>() * Precision.Epsilon<T>();

    /// <summary>
    /// The matrix has a row for each entry of <paramref name="squares"/>, which receive the squared singular values. Its largest
    /// entry should be near 1. A lane with NaN comes to an end like any other.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public static void Orthogonalize<V>(Span<V> matrix, Span<V> squares)
        where V : struct, ILanes<V, T>
    {
        int width = matrix.Length / squares.Length;
        for (int i = 0; i < squares.Length; i++)
        {
            squares[i] = LaneRows<T, V>.Dot(matrix.Slice(i * width, width), matrix.Slice(i * width, width));
        }

        bool moved = true;
        for (int sweep = 0; moved && sweep < MaxSweeps; sweep++)
        {
            moved = false;
            for (int i = 0; i < squares.Length; i++)
            {
                for (int j = i + 1; j < squares.Length; j++)
                {
                    moved |= Pair(matrix.Slice(i * width, width), matrix.Slice(j * width, width), ref squares[i], ref squares[j]);
                }
            }
        }
    }

    /// <summary>Makes two rows orthogonal. Returns whether they were further from that than rounding explains.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool Pair<V>(Span<V> x, Span<V> y, ref V xSquare, ref V ySquare)
        where V : struct, ILanes<V, T>
    {
        V one = V.Broadcast(T.One), negligible = LaneMath<T>.Constant<V>(Negligible);
        V product = V.IfGreater(V.Min(xSquare, ySquare), negligible, LaneRows<T, V>.Dot(x, y), default);
        V size = V.Abs(product), rounding = LaneMath<T>.Constant<V>(Precision.Epsilon<T>() / 2) * V.Sqrt(xSquare * ySquare);
        if (V.CountGreater(size, rounding) == 0)
        {
            return false;
        }

        // The smaller root of t^2 + 2 t ratio = 1.
        V ratio = (ySquare - xSquare) / (product + product);
        V tangent = LaneMath<T>.WithSign(one / (V.Abs(ratio) + V.Sqrt(V.MultiplyAdd(ratio, ratio, one))), ratio);
        tangent = V.IfGreater(size, rounding, tangent, default);
        V secant = V.Sqrt(V.MultiplyAdd(tangent, tangent, one));
        LaneRows<T, V>.Rotate(x, y, tangent / secant, tangent / (one + secant), out xSquare, out ySquare);
        return V.CountGreater(size, LaneMath<T>.Constant<V>(8) * rounding) > 0;
    }
}
