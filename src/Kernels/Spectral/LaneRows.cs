namespace HpcSaddle.Kernels;

/// <summary>
/// Arithmetic on the rows of one matrix in each lane. With <see cref="OneLane{T}"/> there is a single matrix, and the vectors run
/// along its rows instead, so an algorithm written on these serves both many small matrices and a large one.
/// </summary>
internal static class LaneRows<T, V>
    where T : unmanaged, IFloatingPointIeee754<T>
    where V : struct, ILanes<V, T>
{
    [MethodImpl(Compile.Inline)]
    public static V Dot(Span<V> x, Span<V> y)
    {
        if (V.Count == 1)
        {
            return LaneMath<T>.Constant<V>(Reduction.Dot<T>(Plain(x), Plain(y)));
        }

        V sum = default;
        for (int k = 0; k < x.Length; k++)
        {
            sum = V.MultiplyAdd(x[k], y[k], sum);
        }

        return sum;
    }

    /// <summary>sum += factor x.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Add(V factor, Span<V> x, Span<V> sum)
    {
        if (V.Count == 1)
        {
            Elementwise.Combine(T.One, Plain(sum), V.Sum(factor), Plain(x), Plain(sum));
            return;
        }

        for (int k = 0; k < x.Length; k++)
        {
            sum[k] = V.MultiplyAdd(factor, x[k], sum[k]);
        }
    }

    [MethodImpl(Compile.Inline)]
    public static void Scale(V factor, Span<V> x)
    {
        foreach (ref V entry in x)
        {
            entry *= factor;
        }
    }

    /// <summary>Divides by the largest magnitude, so that squares are safe, and returns it; NaN if an entry is not finite.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Normalize(Span<V> x)
    {
        V size = default;
        foreach (V entry in x)
        {
            size = Loop.MaxOrNaN<T, V>(V.Abs(entry), size);
        }

        V divisor = V.IfEqual(size, default, V.Broadcast(T.One), size);
        foreach (ref V entry in x)
        {
            entry /= divisor;
        }

        return V.IfGreater(V.Broadcast(T.PositiveInfinity), size, size, V.Broadcast(T.NaN));
    }

    /// <summary>Rotates two rows by the angle with this sine and this tangent of its half, and gives their new squared norms.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Rotate(Span<V> x, Span<V> y, V sine, V halfTangent, out V xSquare, out V ySquare)
    {
        if (V.Count == 1)
        {
            var rotation = new Rotation { X = Plain(x), Y = Plain(y), Sine = V.Sum(sine), HalfTangent = V.Sum(halfTangent) };
            (double first, double second) = Loop.SumRolled<T, Rotation>(rotation, x.Length);
            xSquare = LaneMath<T>.Constant<V>(first);
            ySquare = LaneMath<T>.Constant<V>(second);
            return;
        }

        V xSum = default, ySum = default;
        for (int k = 0; k < x.Length; k++)
        {
            Turn(ref x[k], ref y[k], sine, halfTangent, ref xSum, ref ySum);
        }

        xSquare = xSum;
        ySquare = ySum;
    }

    /// <summary>Adding a correction, in place of multiplying by a rounded cosine, keeps many small turns from drifting.</summary>
    [MethodImpl(Compile.Inline)]
    private static void Turn<W>(ref W x, ref W y, W sine, W halfTangent, ref W xSquare, ref W ySquare)
        where W : struct, ILanes<W, T>
    {
        W first = W.MultiplyAdd(-sine, W.MultiplyAdd(halfTangent, x, y), x);
        W second = W.MultiplyAdd(sine, W.MultiplyAdd(-halfTangent, y, x), y);
        xSquare = W.MultiplyAdd(first, first, xSquare);
        ySquare = W.MultiplyAdd(second, second, ySquare);
        x = first;
        y = second;
    }

    [MethodImpl(Compile.Inline)]
    private static Span<T> Plain(Span<V> x) => MemoryMarshal.CreateSpan(ref Unsafe.As<V, T>(ref MemoryMarshal.GetReference(x)), x.Length);

    private ref struct Rotation : IFold<T>
    {
        public Span<T> X, Y;
        public T Sine, HalfTangent;

        [MethodImpl(Compile.Inline)]
        public readonly void At<W>(nuint i, ref W first, ref W second)
            where W : struct, ILanes<W, T>
        {
            W x = W.Load(X, i), y = W.Load(Y, i);
            Turn(ref x, ref y, W.Broadcast(Sine), W.Broadcast(HalfTangent), ref first, ref second);
            W.Store(x, X, i);
            W.Store(y, Y, i);
        }
    }
}
