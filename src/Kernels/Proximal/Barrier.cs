namespace HpcSaddle.Kernels;

/// <summary>The formulas of -log(sign x). The barrier has the sign +1, and its conjugate is a barrier with the sign -1.</summary>
internal static class Barrier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public readonly struct Proximity(T weight, T sign) : IFormula<T>
    {
        private readonly T _root = T.Sqrt(weight);

        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            // The quadratic's roots multiply to -weight, so the small one comes from the large one.
            V one = V.Broadcast(T.One), root = V.Broadcast(_root), half = V.Abs(x) * LaneMath<T>.Constant<V>(0.5);
            V longer = V.Max(root, half), ratio = V.Min(root, half) / longer;
            V large = V.MultiplyAdd(longer, V.Sqrt(V.MultiplyAdd(ratio, ratio, one)), half);
            V result = V.IfGreater(x * V.Broadcast(sign), default, large, V.Broadcast(weight) / large);
            return V.IfEqual(longer, default, default, result * V.Broadcast(sign));
        }
    }

    public readonly struct Value(T sign) : IFormula<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => -V.Log(V.Max(default, x * V.Broadcast(sign)));
    }
}
