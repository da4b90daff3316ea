namespace HpcSaddle.Kernels;

public static partial class Bregman
{
    /// <summary>
    /// The Fermi-Dirac entropy on a finite box: the odds (x - lower) / (upper - x) are multiplied by exp(-step gradient), in one
    /// pass. An entry stays epsilon^(3/4) |bound| away from a bound, since closer than that small steps would round away and
    /// it could never leave. NaN stays in its own entry.
    /// </summary>
    public static void FermiDirac<T>(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Check(center, gradient, step, destination);
        Guard.Elementwise(lower, destination);
        Guard.Elementwise(upper, destination);
        Formula.Map(new FermiDiracStep<T> { Gradient = gradient, Step = step, Lower = lower, Upper = upper }, center, destination, team);
    }

    /// <summary>
    /// <see cref="EntropyDivergence"/> of the distances to the lower bounds plus that of the distances to the upper ones. NaN
    /// anywhere gives NaN.
    /// </summary>
    public static double FermiDiracDivergence<T>(ReadOnlySpan<T> point, ReadOnlySpan<T> center, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Length(center, point.Length);
        Guard.Length(lower, point.Length);
        Guard.Length(upper, point.Length);
        return Formula.Sum(new FermiDiracTerms<T> { Center = center, Lower = lower, Upper = upper }, point, team);
    }

    private ref struct FermiDiracStep<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Gradient, Lower, Upper;
        public T Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V lower = V.Load(Lower, i), upper = V.Load(Upper, i), width = upper - lower, push = V.Broadcast(Step) * V.Load(Gradient, i);
            V inverse = V.Broadcast(T.One) / V.Max(V.Broadcast(Interior<T>.Floor * Interior<T>.Floor), width);
            V lowMargin = Margin(lower, inverse), highMargin = Margin(upper, inverse);

            // The side that the gradient pushes towards shrinks; raising both by the ceiling keeps them normal.
            V shrunk = Interior<T>.RaisedExp(-V.Abs(push)), whole = V.Broadcast(Interior<T>.Ceiling);
            V below = V.Max(lowMargin, (x - lower) * inverse) * V.IfGreater(push, default, shrunk, whole);
            V above = V.Max(highMargin, (upper - x) * inverse) * V.IfGreater(push, default, whole, shrunk);
            V sum = below + above, nearer = V.IfGreater(below, above, V.Max(highMargin * sum, above), V.Max(lowMargin * sum, below));
            V distance = nearer / sum * width;
            return V.IfGreater(below, above, upper - distance, lower + distance);
        }

        /// <summary>The least distance from a bound, as a share of the width.</summary>
        [MethodImpl(Compile.Inline)]
        private static V Margin<V>(V bound, V inverseWidth)
            where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(
            V.Abs(bound) * LaneMath<T>.Constant<V>(typeof(T) == typeof(double) ? 1.8189894035458565e-12 : 6.415530511884419e-6) * inverseWidth,
            V.Broadcast(Interior<T>.Floor),
            LaneMath<T>.Constant<V>(0.25));
    }

    private ref struct FermiDiracTerms<T> : IFormula<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public ReadOnlySpan<T> Center, Lower, Upper;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V center = V.Load(Center, i), lower = V.Load(Lower, i), upper = V.Load(Upper, i);
            return Interior<T>.RelativeEntropy(x - lower, center - lower) + Interior<T>.RelativeEntropy(upper - x, upper - center);
        }
    }
}
