namespace HpcSaddle.Kernels;

/// <summary>
/// Projects triples (x, y, z) onto the closure of { y exp(x / y) &lt;= z, y &gt; 0 }, or onto its polar. After Friberg, "Projection
/// onto the exponential cone: a univariate root-finding problem": off the flat faces, the point is the sum of orthogonal parts
/// <code>
///   (A / Q) (r, 1, exp r) + (B / Q) (1, 1 - r, -exp -r),   A = (r - 1) x + y,   B = x - r y,   Q = r^2 - r + 1
/// </code>
/// in the cone and the polar. The ratio r is the root of h = (A exp r - B exp -r) / Q - z, which rises where A, B &gt; 0.
/// </summary>
internal readonly struct ExponentialBlocks<T>(bool isPolar) : IBlockwise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxNewtonSteps = 10;

    public int ShortLength => 3;

    /// <summary>Beyond this ratio, the smaller exponential is far below rounding, and both parts are known without a root.</summary>
    private static double MaxRatio => typeof(T) == typeof(double) ? 45 : 25;

    public void One(int start, ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team)
    {
        point.CopyTo(destination);
        Across(MemoryMarshal.Cast<T, OneLane<T>>(destination), start, ref start);
    }

    [MethodImpl(Compile.Hot)]
    public bool Across<V>(Span<V> entries, int start, ref int offsets)
        where V : struct, ILanes<V, T>
    {
        V x = entries[0], y = entries[1], z = entries[2], one = V.Broadcast(T.One);
        V size = LaneRows<T, V>.Normalize(entries), ratio = Root(entries[0], entries[1], entries[2]);
        if (isPolar)
        {
            OntoRay(entries, one, one - ratio, -LaneMath<T>.Exp(-ratio));
        }
        else
        {
            OntoRay(entries, ratio, one, LaneMath<T>.Exp(ratio));
        }

        // The polar is the cone with x and y exchanged, z negated, and the exponent lower by 1.
        V along = isPolar ? y : x, width = V.Max(default, isPolar ? x : y), height = isPolar ? -z : z;
        V exponent = V.IfEqual(along, default, default, along / V.Abs(width)) - (isPolar ? one : default);
        V needed = Boundary(width, exponent), limit = LaneMath<T>.Constant<V>(MaxRatio);

        // The root is not wanted for a point inside, or for one whose nearest is on the face where the exponential is 0.
        V isFlat = V.IfGreater(width, default, V.IfGreater(exponent, -limit, default, one), V.IfGreater(along, default, default, one));
        V usesRoot = V.IfGreater(needed, height, one - isFlat, default), raised = V.Max(needed, height), nan = size - size;
        entries[0] = V.IfGreater(usesRoot, default, size * entries[0], isPolar ? width : along) + nan;
        entries[1] = V.IfGreater(usesRoot, default, size * entries[1], isPolar ? along : width) + nan;
        entries[2] = V.IfGreater(usesRoot, default, size * entries[2], isPolar ? -raised : raised) + nan;
        return true;
    }

    /// <summary>width exp(exponent), and infinity where the exponential is out of range.</summary>
    [MethodImpl(Compile.Hot)]
    private static V Boundary<V>(V width, V exponent)
        where V : struct, ILanes<V, T>
    {
        V most = LaneMath<T>.Constant<V>(typeof(T) == typeof(double) ? 708 : 87);
        V value = width * LaneMath<T>.Exp(LaneMath<T>.Clamp(exponent, -most, most));
        return V.IfGreater(exponent, most, V.Broadcast(T.PositiveInfinity), V.IfGreater(-most, exponent, default, value));
    }

    /// <summary>
    /// Projects onto the ray through (a, b, c). This lands in the cone whatever the ratio's error, which A and B, being
    /// differences, would multiply by an exponential.
    /// </summary>
    [MethodImpl(Compile.Inline)]
    private static void OntoRay<V>(Span<V> entries, V a, V b, V c)
        where V : struct, ILanes<V, T>
    {
        V length = V.Max(default, (a * entries[0]) + (b * entries[1]) + (c * entries[2])) / ((a * a) + (b * b) + (c * c));
        entries[0] = length * a;
        entries[1] = length * b;
        entries[2] = length * c;
    }

    /// <summary>
    /// The root of h, or the end of the bracket that is nearest to it. Since |h''| is at most a few times h', Newton's method
    /// converges once bisection has brought the bracket below a half.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private V Root<V>(V x, V y, V z)
        where V : struct, ILanes<V, T>
    {
        V limit = LaneMath<T>.Constant<V>(MaxRatio), half = LaneMath<T>.Constant<V>(0.5);
        V low = V.IfGreater(x, default, LaneMath<T>.Clamp(V.Broadcast(T.One) - (y / x), -limit, limit), -limit);
        V high = V.IfGreater(y, default, LaneMath<T>.Clamp(x / y, -limit, limit), limit);

        // With neither x nor y positive there is no root, and the ray wanted is the z axis: either may just have underflowed.
        V axis = isPolar ? -limit : limit;
        low = V.IfGreater(V.Max(x, y), default, low, axis);
        high = V.IfGreater(V.Max(x, y), default, high, axis);
        while (V.CountGreater(high - low, half) > 0)
        {
            V middle = half * (low + high), excess = Excess(middle, x, y, z, out _);
            low = V.IfGreater(excess, default, low, middle);
            high = V.IfGreater(excess, default, middle, high);
        }

        V ratio = half * (low + high), enough = LaneMath<T>.Constant<V>(Precision.RootEpsilon<T>() / 4);
        for (int step = 0; step < MaxNewtonSteps; step++)
        {
            V last = ratio, excess = Excess(ratio, x, y, z, out V slope);
            ratio = LaneMath<T>.Clamp(ratio - V.IfEqual(excess, default, default, excess / slope), low, high);
            if (V.CountGreater(V.Abs(ratio - last), enough) == 0)
            {
                break;
            }
        }

        return ratio;
    }

    /// <summary>h and its slope, both times Q^2 exp r. The slope is written as a sum of terms that are not negative.</summary>
    [MethodImpl(Compile.Inline)]
    private static V Excess<V>(V ratio, V x, V y, V z, out V slope)
        where V : struct, ILanes<V, T>
    {
        V one = V.Broadcast(T.One), less = ratio - one, q = V.MultiplyAdd(ratio, less, one);
        V a = V.Abs(V.MultiplyAdd(less, x, y)), b = V.Abs(V.MultiplyAdd(-ratio, y, x));
        V growth = LaneMath<T>.Exp(ratio), square = growth * growth;
        slope = (square * V.MultiplyAdd(a, V.MultiplyAdd(less, less, one), b)) + V.MultiplyAdd(b, V.MultiplyAdd(ratio, ratio, one), a);
        return q * ((a * square) - b - (z * q * growth));
    }
}
