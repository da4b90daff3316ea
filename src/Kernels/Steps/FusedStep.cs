namespace HpcSaddle.Kernels;

/// <summary>
/// The two halves of a reflected Halpern PDHG iteration on min c'x subject to row and variable bounds, each in one pass.
/// Each computes a prox point p and then sets point = anchor + weight (2p - point - anchor). A weight of 1/2 with the
/// point as its own anchor gives plain PDHG. Bounds may be infinite. NaN in the point or the product stays in its own
/// entry. An output may be the same span as an input, but may not partly overlap one.
/// </summary>
public static class FusedStep
{
    /// <summary>
    /// p = clamp(point - steps (costs + product), lower, upper), where the product is A'y. Also writes reflected = 2p - point,
    /// which the dual half multiplies by A.
    /// </summary>
    public static void Primal<T>(
        ReadOnlySpan<T> product,
        ReadOnlySpan<T> costs,
        ReadOnlySpan<T> steps,
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        ReadOnlySpan<T> anchor,
        T weight,
        Span<T> point,
        Span<T> reflected,
        WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckInputs(product, steps, lower, upper, anchor, point);
        CheckInputs(product, steps, lower, upper, anchor, reflected);
        Guard.Elementwise(costs, point);
        Guard.Elementwise(costs, reflected);
        Guard.Separate(reflected, point);
        Loop.For<T, PrimalPass<T>>(
            new() { Product = product, Costs = costs, Steps = steps, Lower = lower, Upper = upper, Anchor = anchor, Weight = weight, Point = point, Reflected = reflected },
            point.Length,
            team);
    }

    /// <summary>
    /// p = v - steps clamp(v / steps, lower, upper) with v = point + steps product, where the product is A times the
    /// reflected primal point and the bounds are the rows'. A multiplier is positive where its upper bound binds.
    /// </summary>
    public static void Dual<T>(
        ReadOnlySpan<T> product,
        ReadOnlySpan<T> steps,
        ReadOnlySpan<T> lower,
        ReadOnlySpan<T> upper,
        ReadOnlySpan<T> anchor,
        T weight,
        Span<T> point,
        WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckInputs(product, steps, lower, upper, anchor, point);
        var update = new HalpernUpdate<T> { Point = point, Anchor = anchor, Weight = weight, Relaxation = T.One + T.One };
        Feed(product, new DualStep<T> { Update = update, Steps = steps, Lower = new(lower), Upper = new(upper) }, team);
    }

    /// <summary>The Halpern update alone, after any prox.</summary>
    internal static void Update<T>(ReadOnlySpan<T> proposal, HalpernUpdate<T> update, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> => Feed(proposal, new Updating<T> { Update = update }, team);

    /// <summary>Hands a finished product to a sink.</summary>
    internal static void Feed<T, TSink>(ReadOnlySpan<T> product, TSink sink, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        sink.Validate(product.Length);
        Loop.For<T, Feeding<T, TSink>>(new() { Product = product, Sink = sink }, product.Length, team);
    }

    [MethodImpl(Compile.Inline)]
    private static void CheckInputs<T>(
        ReadOnlySpan<T> product, ReadOnlySpan<T> steps, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> anchor, ReadOnlySpan<T> output)
    {
        Guard.Elementwise(product, output);
        Guard.Elementwise(steps, output);
        Guard.Elementwise(lower, output);
        Guard.Elementwise(upper, output);
        Guard.Elementwise(anchor, output);
    }

    private ref struct Feeding<T, TSink> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSink : struct, IProductSink<T>, allows ref struct
    {
        public ReadOnlySpan<T> Product;
        public TSink Sink;

        [MethodImpl(Compile.Inline)]
        public void At<V>(nuint i)
            where V : struct, ILanes<V, T> => Sink.Take(i, V.Load(Product, i));
    }

    /// <summary>Makes the step inside the loop, where the JIT sees which of its options are off and drops them.</summary>
    private ref struct PrimalPass<T> : IMap<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Product, Costs, Steps, Lower, Upper, Anchor;
        public Span<T> Point, Reflected;
        public T Weight;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i)
            where V : struct, ILanes<V, T>
        {
            var update = new HalpernUpdate<T> { Point = Point, Anchor = Anchor, Weight = Weight, Relaxation = T.One + T.One, Reflected = Reflected };
            new PrimalStep<T> { Update = update, Steps = Steps, Costs = Costs, Lower = new(Lower), Upper = new(Upper) }.Take(i, V.Load(Product, i));
        }
    }

    private ref struct Updating<T> : IProductSink<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public HalpernUpdate<T> Update;

        public readonly void Validate(int length) => Update.Validate(length);

        [MethodImpl(Compile.Inline)]
        public readonly void Take<V>(nuint i, V product)
            where V : struct, ILanes<V, T> => Update.Apply(i, Update.Load<V>(i), product);
    }
}
