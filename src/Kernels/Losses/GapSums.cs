namespace HpcSaddle.Kernels;

/// <summary>
/// The sums that a duality gap of a linear model needs beyond its losses. Labels of the hinge and logistic losses are 1 or -1, and a dual
/// variable y of theirs has -label y in [0, 1].
/// </summary>
internal static class GapSums
{
    /// <summary>
    /// Clips each -label dual to [0, 1] and multiplies it by its class's factor, in place. Gives the sums of |dual| over
    /// the positive and the negative class.
    /// </summary>
    public static (double Positive, double Negative) ClipDuals(
        Span<double> duals, ReadOnlySpan<double> labels, double positiveFactor, double negativeFactor, WorkerTeam? team = null)
    {
        Guard.Length(labels, duals.Length);
        return Loop.Sum<double, Clipping>(new() { Duals = duals, Labels = labels, Positive = positiveFactor, Negative = negativeFactor }, duals.Length, team);
    }

    /// <summary>The sum of max(0, |x| - threshold)^2.</summary>
    public static double SquaredExcess(ReadOnlySpan<double> x, double threshold, WorkerTeam? team = null) =>
        Formula.Sum(new Excess(threshold), x, team);

    /// <summary>The sum of weight |x - centre| / 2, for a game's gap. Halving keeps each term finite.</summary>
    public static double HalfDeviation(ReadOnlySpan<double> x, double centre, ReadOnlySpan<double> weights)
    {
        Guard.Length(weights, x.Length);
        return Loop.Sum<double, Deviation>(new() { X = x, Weights = weights, HalfCentre = 0.5 * centre }, x.Length).First;
    }

    private ref struct Deviation : IFold<double>
    {
        public ReadOnlySpan<double> X, Weights;
        public double HalfCentre;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double> =>
            first = V.MultiplyAdd(V.Abs((V.Broadcast(0.5) * V.Load(X, i)) - V.Broadcast(HalfCentre)), V.Load(Weights, i), first);
    }

    private ref struct Clipping : IFold<double>
    {
        public Span<double> Duals;
        public ReadOnlySpan<double> Labels;
        public double Positive, Negative;

        [MethodImpl(Compile.Inline)]
        public readonly void At<V>(nuint i, ref V first, ref V second)
            where V : struct, ILanes<V, double>
        {
            V zero = V.Broadcast(0), label = V.Load(Labels, i);
            V share = V.Min(V.Broadcast(1), V.Max(zero, -label * V.Load(Duals, i)))
                * V.IfGreater(label, zero, V.Broadcast(Positive), V.Broadcast(Negative));
            V.Store(-label * share, Duals, i);
            first += V.IfGreater(label, zero, share, zero);
            second += V.IfGreater(label, zero, zero, share);
        }
    }

    private readonly struct Excess(double threshold) : IFormula<double>
    {
        [MethodImpl(Compile.Inline)]
        public V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, double>
        {
            V excess = LaneMath<double>.Shrink(x, V.Broadcast(threshold));
            return excess * excess;
        }
    }
}
