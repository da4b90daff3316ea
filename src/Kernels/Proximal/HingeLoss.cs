namespace HpcSaddle.Kernels;

/// <summary>The formulas of weight max(0, 1 - x), whose conjugate is y on [-weight, 0].</summary>
internal static class HingeLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly ref struct Proximity(Coefficients<T> step, T weight) : IFormula<T>
    {
        private readonly Coefficients<T> _step = step;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Max(x, V.Min(V.Broadcast(T.One), x + (_step.At<V>(i) * V.Broadcast(weight))));
    }

    public readonly ref struct ConjugateProximity(Coefficients<T> step, T weight) : IFormula<T>
    {
        private readonly Coefficients<T> _step = step;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(y - _step.At<V>(i), V.Broadcast(-weight), default);
    }

    /// <summary>Without the weight.</summary>
    public readonly struct Value : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.Max(default, V.Broadcast(T.One) - x);
    }

    public readonly struct ConjugateValue(T weight) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Within(y, y / V.Broadcast(weight), V.Broadcast(-T.One), default);
    }
}
