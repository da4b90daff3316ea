namespace HpcSaddle.Kernels;

/// <summary>
/// Mirror steps, destination = argmin over x of step gradient'x + D(x, center), and their divergences D. None allocates, and
/// the destination may be the center or the gradient.
/// </summary>
/// <remarks>
/// The entropy and Burg steps keep entries between 2^-500 and 2^500 (2^-60 and 2^60 in float; on a simplex, times the radius),
/// and the divergences read their arguments as clamped to that range. Any finite gradient therefore gives a finite result,
/// and an entry that has been driven down can come back.
/// </remarks>
public static partial class Bregman
{
    /// <summary>Entropy on x &gt;= 0: destination = center exp(-step gradient), in one pass. NaN stays in its own entry.</summary>
    public static void EntropyOrthant<T>(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(center, gradient, step, destination);
        Formula.Map(new OrthantStep<T> { Gradient = gradient, Step = step }, center, destination, team);
    }

    /// <summary>
    /// Burg's entropy on x &gt; 0: 1 / destination = 1 / center + step gradient, in one pass. Where that is not positive the
    /// step is unbounded, and the entry goes to the top of the range. NaN stays in its own entry.
    /// </summary>
    public static void Burg<T>(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(center, gradient, step, destination);
        Formula.Map(new BurgStep<T> { Gradient = gradient, Step = step }, center, destination, team);
    }

    /// <summary>
    /// A diagonal metric with positive weights, on a box: destination = clamp(center - step gradient / weights, lower, upper),
    /// in one pass. Bounds may be infinite. NaN stays in its own entry.
    /// </summary>
    public static void Diagonal<T>(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, ReadOnlySpan<T> weights, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(center, gradient, step, destination);
        Guard.Elementwise(weights, destination);
        Guard.Elementwise(lower, destination);
        Guard.Elementwise(upper, destination);
        new PiecewiseQuadratic<T> { Lower = lower, Upper = upper }.MetricStep(center, gradient, weights, step, destination, team);
    }

    /// <summary>The sum of point log(point / center) - point + center, for all three entropy steps. NaN anywhere gives NaN.</summary>
    public static double EntropyDivergence<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(center, point.Length);
        return Formula.Sum(new EntropyTerms<T> { Center = center }, point, team);
    }

    /// <summary>The sum of point / center - log(point / center) - 1. NaN anywhere gives NaN.</summary>
    public static double BurgDivergence<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> center, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(center, point.Length);
        return Formula.Sum(new BurgTerms<T> { Center = center }, point, team);
    }

    /// <summary>The sum of weights (point - center)^2 / 2. NaN anywhere gives NaN.</summary>
    public static double DiagonalDivergence<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> center, ReadOnlySpan<T> weights, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(center, point.Length);
        return 0.5 * Reduction.WeightedSquaredDistance(point, center, weights, team);
    }

    [MethodImpl(Compile.Inline)]
    private static void Check<T>(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(center, destination);
        Guard.Elementwise(gradient, destination);
        Guard.Positive(step);
    }

    private ref struct OrthantStep<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Gradient;
        public T Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            // Two half steps can cross the whole range without leaving the normal numbers.
            V factor = Interior<T>.Exp(V.Broadcast(Step) * V.Load(Gradient, i) * LaneMath<T>.Constant<V>(-0.5));
            return Interior<T>.Clamp(Interior<T>.Clamp(Interior<T>.Clamp(x) * factor) * factor);
        }
    }

    private ref struct BurgStep<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Gradient;
        public T Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V one = V.Broadcast(T.One);
            return one / Interior<T>.Clamp(V.MultiplyAdd(V.Broadcast(Step), V.Load(Gradient, i), one / Interior<T>.Clamp(x)));
        }
    }

    private ref struct EntropyTerms<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Center;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Interior<T>.RelativeEntropy(x, V.Load(Center, i));
    }

    private ref struct BurgTerms<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Center;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Interior<T>.BurgDivergence(x, V.Load(Center, i));
    }
}
