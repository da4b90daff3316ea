namespace HpcSaddle.Kernels;

/// <summary>
/// The sum over entries of q x^2 / 2 + c x + w |x| on lower &lt;= x &lt;= upper, where w is Scale times Weight. Boxes, L1 and
/// squared norms, the elastic net and diagonal quadratics are all of this form, and share its formulas.
/// </summary>
internal ref struct PiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Coefficients<T> Curvature, Linear, Weight, Lower, Upper;
    public T Scale;

    /// <summary>The zero function.</summary>
    [MethodImpl(Compile.Inline)]
    public PiecewiseQuadratic()
    {
        Lower = T.NegativeInfinity;
        Upper = T.PositiveInfinity;
        Scale = T.One;
    }

    public readonly void Prox(ReadOnlySpan<T> point, T step, Span<T> destination, WorkerTeam? team) =>
        Formula.Map(new Proximity { Terms = Checked(point), Step = step }, point, destination, team);

    /// <summary>The prox of the conjugate. Unlike Moreau's identity, it never rounds to a point outside the domain.</summary>
    public readonly void ConjugateProx(ReadOnlySpan<T> point, T step, Span<T> destination, WorkerTeam? team) =>
        Formula.Map(new ConjugateProximity { Terms = Checked(point), Step = step }, point, destination, team);

    /// <summary>Either prox, with a step for each entry.</summary>
    public readonly void Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team)
    {
        steps.Check(point.Length);
        if (conjugate)
        {
            Formula.Map(new ConjugateProximity { Terms = Checked(point), Step = steps }, point, destination, team);
        }
        else
        {
            Formula.Map(new Proximity { Terms = Checked(point), Step = steps }, point, destination, team);
        }
    }

    /// <summary>Minimises f(x) + gradient'x + the sum of metric[i] (x[i] - center[i])^2 / (2 step).</summary>
    public readonly void MetricStep(ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, ReadOnlySpan<T> metric, T step, Span<T> destination, WorkerTeam? team)
    {
        Guard.Elementwise(gradient, destination);
        Guard.Elementwise(metric, destination);
        Formula.Map(new MetricProximity { Terms = Checked(center), Gradient = gradient, Metric = metric, Step = step }, center, destination, team);
    }

    public readonly double Value(ReadOnlySpan<T> point) => Formula.Sum(new Values { Terms = Checked(point) }, point);

    public readonly double ConjugateValue(ReadOnlySpan<T> point) => Formula.Sum(new ConjugateValues { Terms = Checked(point) }, point);

    public readonly void MinimizeLinear(ReadOnlySpan<T> direction, Span<T> destination) =>
        Formula.Map(new Minimizers { Terms = Checked(direction) }, direction, destination, null);

    /// <summary>Whether nothing is left but the bounds.</summary>
    public readonly bool IsSet(int length)
    {
        bool all = true;
        for (int i = 0; all && i < length; i++)
        {
            all = Curvature[i] == T.Zero && Linear[i] == T.Zero && (Scale == T.Zero || Weight[i] == T.Zero);
        }

        return all;
    }

    /// <summary>Whether f(t x) = t f(x) for t &gt; 0.</summary>
    public readonly bool IsHomogeneous(int length)
    {
        bool all = true;
        for (int i = 0; all && i < length; i++)
        {
            all = Curvature[i] == T.Zero
                && (Lower[i] == T.Zero || T.IsInfinity(Lower[i])) && (Upper[i] == T.Zero || T.IsInfinity(Upper[i]));
        }

        return all;
    }

    private readonly PiecewiseQuadratic<T> Checked(ReadOnlySpan<T> point)
    {
        Curvature.Check(point.Length);
        Linear.Check(point.Length);
        Weight.Check(point.Length);
        Lower.Check(point.Length);
        Upper.Check(point.Length);
        return this;
    }

    [MethodImpl(Compile.Inline)]
    private readonly V Kink<V>(nuint i)
        where V : struct, ILanes<V, T> => V.Broadcast(Scale) * Weight.At<V>(i);

    [MethodImpl(Compile.Inline)]
    private readonly V Clamp<V>(V x, nuint i)
        where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(x, Lower.At<V>(i), Upper.At<V>(i));

    [MethodImpl(Compile.Inline)]
    private readonly V ProxAt<V>(V x, V step, nuint i)
        where V : struct, ILanes<V, T> => Clamp(
        LaneMath<T>.Shrink(x - (step * Linear.At<V>(i)), step * Kink<V>(i)) / V.MultiplyAdd(step, Curvature.At<V>(i), V.Broadcast(T.One)), i);

    /// <summary>The x that maximises y x - f(x), which is infinite where there is none.</summary>
    [MethodImpl(Compile.Inline)]
    private readonly V Maximizer<V>(V y, nuint i)
        where V : struct, ILanes<V, T>
    {
        V pull = LaneMath<T>.Shrink(y - Linear.At<V>(i), Kink<V>(i));
        return Clamp(V.IfEqual(pull, default, default, pull / V.Abs(Curvature.At<V>(i))), i);
    }

    [MethodImpl(Compile.Inline)]
    private readonly V ValueAt<V>(V x, V slope, nuint i)
        where V : struct, ILanes<V, T> =>
        (((LaneMath<T>.Constant<V>(0.5) * Curvature.At<V>(i) * x) + slope) * x) + (Kink<V>(i) * V.Abs(x));

    private ref struct Proximity : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;
        public Coefficients<T> Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Terms.ProxAt(x, Step.At<V>(i), i);
    }

    private ref struct ConjugateProximity : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;
        public Coefficients<T> Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            // The result is y - step x, where x is clamped to the bounds. Without them it is the slope of f at x.
            V step = Step.At<V>(i), linear = Terms.Linear.At<V>(i), kink = Terms.Kink<V>(i), curvature = Terms.Curvature.At<V>(i);
            V pull = y - linear, held = LaneMath<T>.Clamp(pull, -kink, kink);
            V slope = linear + V.MultiplyAdd(pull - held, curvature / (curvature + step), held);
            return LaneMath<T>.Clamp(slope, y - (step * Terms.Upper.At<V>(i)), y - (step * Terms.Lower.At<V>(i)));
        }
    }

    private ref struct MetricProximity : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;
        public ReadOnlySpan<T> Gradient, Metric;
        public T Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V step = V.Broadcast(Step) / V.Load(Metric, i);
            return Terms.ProxAt(x - (step * V.Load(Gradient, i)), step, i);
        }
    }

    private ref struct Values : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> =>
            LaneMath<T>.Within(Terms.ValueAt(x, Terms.Linear.At<V>(i), i), x, Terms.Lower.At<V>(i), Terms.Upper.At<V>(i));
    }

    private ref struct ConjugateValues : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V infinity = V.Broadcast(T.PositiveInfinity), linear = Terms.Linear.At<V>(i), kink = Terms.Kink<V>(i);
            V x = Terms.Maximizer(y, i), size = V.Abs(x);

            // Where y is outside the domain by no more than rounding, it counts as on the edge, and any finite x will do.
            V value = -Terms.ValueAt(V.IfEqual(size, infinity, Terms.Clamp<V>(default, i), x), linear - y, i);
            V outside = V.IfGreater(V.Abs(y - linear) - kink, LaneMath<T>.Slack(kink + V.Abs(linear)), infinity, value);
            return V.IfEqual(size, infinity, outside, value);
        }
    }

    private ref struct Minimizers : IFormula<T>
    {
        public PiecewiseQuadratic<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Terms.Maximizer(-x, i);
    }
}
