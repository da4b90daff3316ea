namespace HpcSaddle.Kernels;

/// <summary>p = clamp(x - steps (costs + A'y), lower, upper), then the Halpern update.</summary>
internal ref struct PrimalStep<T> : IProductSink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public HalpernUpdate<T> Update;
    public ReadOnlySpan<T> Steps, Costs;
    public Repeatable<T> Lower, Upper;

    public readonly void Validate(int length)
    {
        Update.Validate(length);
        Guard.Length(Steps, length, "steps");
        Guard.Length(Costs, length, "costs");
        Guard.Length(Lower.Values, length, "lower");
        Guard.Length(Upper.Values, length, "upper");
    }

    [MethodImpl(Compile.Inline)]
    public readonly void Take<V>(nuint i, V product)
        where V : struct, ILanes<V, T>
    {
        V x = Update.Load<V>(i);
        V moved = x - (V.Load(Steps, i) * (V.Load(Costs, i) + product));
        Update.Apply(i, x, V.Max(Lower.Load<V>(i), V.Min(Upper.Load<V>(i), moved)));
    }
}

/// <summary>p = max(y + steps (Ax - upper), min(idle, y + steps (Ax - lower))), then the Halpern update.</summary>
internal ref struct DualStep<T> : IProductSink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public HalpernUpdate<T> Update;
    public ReadOnlySpan<T> Steps;
    public Repeatable<T> Lower, Upper;

    /// <summary>The y of a row that does not bind. Empty for 0.</summary>
    public ReadOnlySpan<T> Idle;

    public readonly void Validate(int length)
    {
        Update.Validate(length);
        Guard.Length(Steps, length, "steps");
        Guard.Length(Idle, Idle.IsEmpty ? 0 : length, "idle");
        Guard.Length(Lower.Values, length, "lower");
        Guard.Length(Upper.Values, length, "upper");
    }

    [MethodImpl(Compile.Inline)]
    public readonly void Take<V>(nuint i, V product)
        where V : struct, ILanes<V, T>
    {
        V y = Update.Load<V>(i), step = V.Load(Steps, i);
        V aboveUpper = V.MultiplyAdd(step, product - Upper.Load<V>(i), y);
        V belowLower = V.MultiplyAdd(step, product - Lower.Load<V>(i), y);
        Update.Apply(i, y, V.Max(aboveUpper, V.Min(Idle.IsEmpty ? default : V.Load(Idle, i), belowLower)));
    }
}
