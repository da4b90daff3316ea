namespace HpcSaddle.Kernels;

/// <summary>
/// The sum over entries of Slope x - c log x on x &gt;= 0, where c &gt;= 0 is Scale times Counts. Without a slope it is the log
/// barrier. The conjugate is the sum of c (log(c / (Slope - y)) - 1) on y &lt;= Slope. Each prox takes one pass, without overflow
/// or cancellation, and NaN stays in its own entry.
/// </summary>
internal ref struct PoissonLoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Coefficients<T> Counts;
    public T Scale, Slope;

    public readonly void Prox(ReadOnlySpan<T> point, Coefficients<T> step, Span<T> destination, WorkerTeam? team) =>
        Formula.Map(new Proximity { Roots = new(this, step, point.Length) }, point, destination, team);

    public readonly void ConjugateProx(ReadOnlySpan<T> point, Coefficients<T> step, Span<T> destination, WorkerTeam? team) =>
        Formula.Map(new ConjugateProximity { Roots = new(this, step, point.Length) }, point, destination, team);

    public readonly double Value(ReadOnlySpan<T> point)
    {
        Counts.Check(point.Length);
        return Formula.Sum(new Values { Terms = this }, point);
    }

    public readonly double ConjugateValue(ReadOnlySpan<T> point)
    {
        Counts.Check(point.Length);
        return Formula.Sum(new ConjugateValues { Terms = this }, point);
    }

    [MethodImpl(Compile.Inline)]
    private readonly V Count<V>(nuint i)
        where V : struct, ILanes<V, T> => V.Broadcast(Scale) * Counts.At<V>(i);

    /// <summary>The positive root of x (x - v) = step c.</summary>
    private readonly ref struct Roots
    {
        public readonly PoissonLoss<T> Terms;
        public readonly Coefficients<T> Step;
        private readonly T _sharedRoot;

        public Roots(PoissonLoss<T> terms, Coefficients<T> step, int length)
        {
            terms.Counts.Check(length);
            step.Check(length);
            Terms = terms;
            Step = step;
            _sharedRoot = IsUniform ? T.Sqrt(OneLane<T>.Sum(Product<OneLane<T>>(0))) : T.Zero;
        }

        private bool IsUniform => Step.IsUniform && Terms.Counts.IsUniform;

        [MethodImpl(Compile.Inline)]
        public V At<V>(V v, nuint i)
            where V : struct, ILanes<V, T>
        {
            // The quadratic's roots multiply to -step c, so the small one comes from the large one.
            V product = Product<V>(i), root = IsUniform ? V.Broadcast(_sharedRoot) : V.Sqrt(product);
            V half = V.Abs(v) * LaneMath<T>.Constant<V>(0.5), longer = V.Max(root, half), ratio = V.Min(root, half) / longer;
            V large = V.MultiplyAdd(longer, V.Sqrt(V.MultiplyAdd(ratio, ratio, V.Broadcast(T.One))), half);
            return V.IfEqual(longer, default, default, V.IfGreater(v, default, large, product / large));
        }

        [MethodImpl(Compile.Inline)]
        private V Product<V>(nuint i)
            where V : struct, ILanes<V, T> => V.Min(LaneMath<T>.Constant<V>(Precision.Largest<T>()), Step.At<V>(i) * Terms.Count<V>(i));
    }

    private ref struct Proximity : IFormula<T>
    {
        public Roots Roots;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => Roots.At(x - (Roots.Step.At<V>(i) * V.Broadcast(Roots.Terms.Slope)), i);
    }

    private ref struct ConjugateProximity : IFormula<T>
    {
        public Roots Roots;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T> => V.Broadcast(Roots.Terms.Slope) - Roots.At(V.Broadcast(Roots.Terms.Slope) - y, i);
    }

    private ref struct Values : IFormula<T>
    {
        public PoissonLoss<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V count = Terms.Count<V>(i), barrier = V.IfEqual(count, default, default, count * V.Log(V.Max(default, x)));
            V line = V.Broadcast(Terms.Slope) * V.Min(LaneMath<T>.Constant<V>(Precision.Largest<T>()), x);
            return LaneMath<T>.Within(line - barrier, x, default, V.Broadcast(T.PositiveInfinity));
        }
    }

    private ref struct ConjugateValues : IFormula<T>
    {
        public PoissonLoss<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            // A y that has rounded to the slope counts as its last digit away.
            V count = Terms.Count<V>(i), slope = V.Broadcast(Terms.Slope);
            V gap = V.Max(slope * LaneMath<T>.Constant<V>(Precision.Epsilon<T>() / 2), slope - y);
            V value = V.IfEqual(count, default, V.IfEqual(y, y, default, y), count * (V.Log(count) - V.Broadcast(T.One) - V.Log(gap)));
            return LaneMath<T>.Within(value, y, V.Broadcast(T.NegativeInfinity), slope);
        }
    }
}
