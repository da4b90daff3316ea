namespace HpcSaddle.Kernels;

/// <summary>
/// Euclidean prox operators: destination = argmin over x of weight f(x) + |x - point|^2 / 2, so the weight is the
/// function's own weight times the step size. None allocates, and the destination may be the point itself.
/// </summary>
public static partial class Proximal
{
    /// <summary>f = sum |x|: moves each entry towards 0 by the weight, in one pass. NaN stays in its own entry.</summary>
    public static void L1<T>(ReadOnlySpan<T> point, T weight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> => ElasticNet(point, weight, T.Zero, destination, team);

    /// <summary>f = sum weights[i] |x[i]|, with weights &gt;= 0, in one pass. NaN stays in its own entry.</summary>
    public static void L1<T>(ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> weights, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Elementwise(weights, destination);
        Formula.Map(new WeightedShrinking<T> { Weight = weight, Weights = weights }, point, destination, team);
    }

    /// <summary>f = sum |x| on lower &lt;= x &lt;= upper: shrinks and then clamps, in one pass. NaN stays in its own entry.</summary>
    public static void L1InBox<T>(ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Elementwise(lower, destination);
        Guard.Elementwise(upper, destination);
        new PiecewiseQuadratic<T> { Weight = weight, Lower = lower, Upper = upper }.Prox(point, T.One, destination, team);
    }

    /// <summary>f = |x|^2 / 2: divides by 1 + weight, in one pass. NaN stays in its own entry.</summary>
    public static void SquaredL2<T>(ReadOnlySpan<T> point, T weight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        ElasticNetCore(point, T.Zero, weight, destination, team);
    }

    /// <summary>The prox of weight sum |x| + squaredWeight |x|^2 / 2, in one pass. NaN stays in its own entry.</summary>
    public static void ElasticNet<T>(ReadOnlySpan<T> point, T weight, T squaredWeight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.NonNegative(squaredWeight);
        ElasticNetCore(point, weight, squaredWeight, destination, team);
    }

    /// <summary>
    /// f = |x|: destination = point max(0, 1 - weight / |point|), in two passes. NaN anywhere makes every entry NaN.
    /// </summary>
    public static void L2Norm<T>(ReadOnlySpan<T> point, T weight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Elementwise(point, destination);
        double norm = Reduction.Norm(point, team);
        Elementwise.Scale((norm <= weight.ToDouble() ? 0 : 1 - (weight.ToDouble() / norm)).To<T>(), point, destination, team);
    }

    /// <summary><see cref="L2Norm"/> on every <paramref name="blockLength"/> consecutive entries. NaN stays in its own group.</summary>
    public static void GroupL2<T>(ReadOnlySpan<T> point, int blockLength, T weight, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Blocks(point.Length, blockLength);
        Batch.Run(new BlockBalls<T>(weight, keepsRemainder: true), point, blockLength, destination, team);
    }

    /// <summary>
    /// f = max |x[i]|: clamps to the threshold of the projection onto the L1 ball, at that projection's cost. NaN or
    /// infinity anywhere makes every entry NaN. The scratch needs as many entries as the point.
    /// </summary>
    public static void MaxNorm<T>(ReadOnlySpan<T> point, T weight, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Elementwise(point, destination);
        Guard.Scratch(scratch, point, destination);
        T level = T.Max(T.Zero, Thresholding<T, Absolute>.Level(point, weight, scratch, team));
        if (T.IsFinite(level))
        {
            Projection.Box(point, -level, level, destination, team);
        }
        else
        {
            destination.Fill(T.NaN);
        }
    }

    /// <summary>f = linear'x on lower &lt;= x &lt;= upper, in one pass. NaN stays in its own entry.</summary>
    public static void Linear<T>(ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> linear, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        BoundedQuadratic(point, weight, T.Zero, linear, lower, upper, destination, team);

    /// <summary>
    /// f = sum diagonal[i] x[i]^2 / 2 + linear'x on lower &lt;= x &lt;= upper, with diagonal &gt;= 0, in one pass. NaN stays in its
    /// own entry.
    /// </summary>
    public static void DiagonalQuadratic<T>(
        ReadOnlySpan<T> point, T weight, ReadOnlySpan<T> diagonal, ReadOnlySpan<T> linear, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(diagonal, destination);
        BoundedQuadratic(point, weight, diagonal, linear, lower, upper, destination, team);
    }

    private static void BoundedQuadratic<T>(
        ReadOnlySpan<T> point, T weight, Coefficients<T> diagonal, ReadOnlySpan<T> linear, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weight);
        Guard.Elementwise(linear, destination);
        Guard.Elementwise(lower, destination);
        Guard.Elementwise(upper, destination);
        new PiecewiseQuadratic<T> { Curvature = diagonal, Linear = linear, Lower = lower, Upper = upper }.Prox(point, weight, destination, team);
    }

    private static void ElasticNetCore<T>(ReadOnlySpan<T> point, T weight, T squaredWeight, Span<T> destination, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Formula.Map(new Shrinking<T>(weight, T.One / (T.One + squaredWeight)), point, destination, team);

    private readonly struct Shrinking<T>(T amount, T factor) : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Shrink(x, V.Broadcast(amount)) * V.Broadcast(factor);
    }

    private ref struct WeightedShrinking<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Weights;
        public T Weight;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Shrink(x, V.Broadcast(Weight) * V.Load(Weights, i));
    }
}
