namespace HpcSaddle.Kernels;

/// <summary>Wright's omega function: the w with w + log w = z. Every prox of an entropy comes down to it.</summary>
internal static class Omega<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Gives w and its logarithm. A z beyond <see cref="Interior{T}.Ceiling"/> in size counts as that.</summary>
    [MethodImpl(Compile.Inline)]
    public static V Of<V>(V z, out V log)
        where V : struct, ILanes<V, T>
    {
        V one = V.Broadcast(T.One), half = LaneMath<T>.Constant<V>(0.5), ceiling = V.Broadcast(Interior<T>.Ceiling), w = default;
        z = LaneMath<T>.Clamp(z, -ceiling, ceiling);

        // The start is within 1/3 of the root of t + exp(t) = z, and each of Halley's steps leaves a twelfth of the error's cube.
        V t = V.IfGreater(z, one, V.Log(V.Max(one, z)), z - V.Max(default, V.MultiplyAdd(z, LaneMath<T>.Constant<V>(0.25), half)));
        for (int step = 0; step < (typeof(T) == typeof(double) ? 3 : 2); step++)
        {
            w = LaneMath<T>.Decay(t);
            V excess = t - z + w, slope = one + w;
            V move = excess * slope / V.MultiplyAdd(-half * excess, w, slope * slope);
            t -= move;
            w -= w * move * (one - (half * move));
        }

        log = t;
        return V.IfGreater(z, one, z - t, w);
    }
}
