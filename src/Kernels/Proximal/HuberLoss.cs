namespace HpcSaddle.Kernels;

/// <summary>The formulas of Huber's function: x^2 / 2 up to the width, and straight beyond it.</summary>
internal static class HuberLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly struct Proximity(T weight, T width) : IFormula<T>
    {
        private readonly T _factor = T.One / (T.One + weight), _pull = weight * width;

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V inner = x * V.Broadcast(_factor);
            return V.IfGreater(V.Abs(inner), V.Broadcast(width), LaneMath<T>.Shrink(x, V.Broadcast(_pull)), inner);
        }
    }

    public readonly struct Value(T width) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V inner = V.Min(V.Broadcast(width), V.Abs(x));
            return inner * (V.Abs(x) - (LaneMath<T>.Constant<V>(0.5) * inner));
        }
    }
}
