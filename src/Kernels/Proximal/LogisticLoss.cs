namespace HpcSaddle.Kernels;

/// <summary>
/// The formulas of weight log(1 + exp(-x)), whose conjugate is weight (p log p + (1 - p) log(1 - p)) at y = -weight p.
/// Both proxes come down to the equation t + k sigmoid(t) = c.
/// </summary>
internal static class LogisticLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The start is within 0.7 of the root, and each of Halley's steps cubes the error.</summary>
    private const int Steps = 3;

    private static T LargestSlope => (Precision.Largest<T>() / 4).To<T>();

    /// <summary>Returns t, and sigmoid(t) to full relative precision.</summary>
    [MethodImpl(Compile.Inline)]
    private static V Solve<V>(V c, V k, V logK, out V sigmoid)
        where V : struct, ILanes<V, T>
    {
        V one = V.Broadcast(T.One), half = LaneMath<T>.Constant<V>(0.5);
        V largest = LaneMath<T>.Constant<V>(Precision.Largest<T>());

        // The symmetry t -> -t, c -> k - c brings the root to t <= 0, where the function is convex.
        V side = c - (half * k), right = V.Max(-largest, V.IfGreater(side, default, k - c, c));

        // There sigmoid(t) is within a factor 2 of exp(t), for which the root is Lambert's function; this is a sketch of it.
        V size = right + logK;
        V near = right - V.Max(default, V.MultiplyAdd(size, LaneMath<T>.Constant<V>(0.25), half));
        V t = V.Min(default, V.IfGreater(size, one, V.Log(V.Max(one, size)) - logK, near)), p = default;
        for (int step = 0; step < Steps; step++)
        {
            V e = LaneMath<T>.Decay(t);
            p = e / (one + e);
            V spread = p * (one - p), bend = half - p, inverse = one / V.MultiplyAdd(k, spread, one);
            V newton = V.MultiplyAdd(k, p, t - right) * inverse;
            V move = newton / V.Max(half, one - (newton * bend * (k * spread * inverse)));
            t = V.Min(default, t - move);
            p -= spread * move * (one - (bend * move));
        }

        sigmoid = V.IfGreater(side, default, one - p, p);
        return V.IfGreater(side, default, -t, t);
    }

    public readonly struct Proximity(T weight) : IFormula<T>
    {
        private readonly T _slope = T.Min(weight, LargestSlope), _logSlope = T.Log(T.Min(weight, LargestSlope));

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => -Solve(-x, V.Broadcast(_slope), V.Broadcast(_logSlope), out _);
    }

    public readonly struct ConjugateProximity : IFormula<T>
    {
        private readonly T _weight, _rate, _slope, _logSlope;

        public ConjugateProximity(T step, T weight)
        {
            (_weight, _rate) = (weight, T.Min(T.One / step, LargestSlope / T.Max(weight, T.One)));
            _slope = weight * _rate;
            _logSlope = T.Log(_slope);
        }

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            Solve(y * V.Broadcast(-_rate), V.Broadcast(_slope), V.Broadcast(_logSlope), out V sigmoid);
            return sigmoid * V.Broadcast(-_weight);
        }
    }

    /// <summary>Either prox with a step for each entry, at the price of one more logarithm.</summary>
    public readonly ref struct EachProximity(bool conjugate, Coefficients<T> step, T weight) : IFormula<T>
    {
        private readonly Coefficients<T> _step = step;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V one = V.Broadcast(T.One), step = _step.At<V>(i);
            V rate = V.Min(conjugate ? one / step : step, V.Broadcast(LargestSlope / T.Max(weight, T.One)));
            V slope = V.Max(V.Broadcast(Interior<T>.Floor), rate * V.Broadcast(weight));
            V root = Solve(conjugate ? -(x * rate) : -x, slope, V.Log(slope), out V sigmoid);
            return conjugate ? sigmoid * V.Broadcast(-weight) : -root;
        }
    }

    /// <summary>Without the weight.</summary>
    public readonly struct Value : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            // The last term gives back what rounding took from 1 + e.
            V one = V.Broadcast(T.One), e = LaneMath<T>.Decay(-V.Abs(x)), sum = one + e;
            return V.Max(default, -x) + V.Log(sum) + ((e - (sum - one)) / sum);
        }
    }

    public readonly struct ConjugateValue(T weight) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V one = V.Broadcast(T.One), floor = V.Broadcast(Interior<T>.Floor), share = y / V.Broadcast(-weight);
            V p = LaneMath<T>.Clamp(share, default, one), q = one - p;
            V entropy = (p * V.Log(V.Max(floor, p))) + (q * V.Log(V.Max(floor, q))) + ((one - q) - p);
            return LaneMath<T>.Within(V.Broadcast(weight) * entropy, share, default, one);
        }
    }
}
