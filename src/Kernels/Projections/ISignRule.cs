namespace HpcSaddle.Kernels;

/// <summary>What separates the simplex from the L1 ball: the ball thresholds magnitudes and then puts the signs back.</summary>
internal interface ISignRule
{
    static abstract V Height<T, V>(V x)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T>;

    static abstract V Restore<T, V>(V height, V x)
        where T : unmanaged, IFloatingPointIeee754<T>
        where V : struct, ILanes<V, T>;
}

/// <summary>The rule of the simplex.</summary>
internal readonly struct Signed : ISignRule
{
    [MethodImpl(Compile.Inline)]
    static V ISignRule.Height<T, V>(V x) => x;

    [MethodImpl(Compile.Inline)]
    static V ISignRule.Restore<T, V>(V height, V x) => height;
}

/// <summary>The rule of the L1 ball.</summary>
internal readonly struct Absolute : ISignRule
{
    [MethodImpl(Compile.Inline)]
    static V ISignRule.Height<T, V>(V x) => V.Abs(x);

    [MethodImpl(Compile.Inline)]
    static V ISignRule.Restore<T, V>(V height, V x) => LaneMath<T>.WithSign(height, x);
}
