namespace HpcSaddle.Kernels;

/// <summary>The formulas of weight max(0, 1 - x)^2, whose conjugate is y + y^2 / (4 weight) on y &lt;= 0.</summary>
internal static class SquaredHingeLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly ref struct Proximity(Coefficients<T> step, T weight) : IFormula<T>
    {
        private readonly Coefficients<T> _step = step;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V one = V.Broadcast(T.One), pull = V.Min(V.Broadcast(Interior<T>.Ceiling), _step.At<V>(i) * V.Broadcast(weight + weight));
            return V.Max(x, (x + pull) / (one + pull));
        }
    }

    public readonly ref struct ConjugateProximity(Coefficients<T> step, T weight) : IFormula<T>
    {
        private readonly Coefficients<T> _step = step;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V step = _step.At<V>(i), twice = V.Broadcast(weight + weight);
            return V.Min(default, (y - step) * (twice / (twice + step)));
        }
    }

    /// <summary>Without the weight.</summary>
    public readonly struct Value : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => default(SmoothLoss<T>.SquaredHinge).Value(x, V.Broadcast(T.One));
    }

    public readonly struct ConjugateValue(T weight) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V share = y / V.Broadcast(weight), value = V.MultiplyAdd(y * LaneMath<T>.Constant<V>(0.25), share, y);
            return LaneMath<T>.Within(value, share, V.Broadcast(T.NegativeInfinity), default);
        }
    }
}
