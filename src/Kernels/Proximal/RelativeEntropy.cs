namespace HpcSaddle.Kernels;

/// <summary>
/// Weight times the sum of x (log x - l - 1) on x &gt;= 0, whose conjugate is Weight times the sum of exp(y / Weight + l). With
/// l = -1 it is the entropy, and with l = log r the Kullback-Leibler divergence from r, less a constant.
/// </summary>
internal ref partial struct RelativeEntropy<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Coefficients<T> LogReference;
    public T Weight;

    /// <summary>Solves x + step Weight (log x - l) = point, in one pass. NaN stays in its own entry.</summary>
    public readonly void Prox(ReadOnlySpan<T> point, Coefficients<T> step, Span<T> destination, WorkerTeam? team) =>
        Formula.Map(new Proximity { Terms = Checked(point), Step = new(step, Weight, point.Length) }, point, destination, team);

    /// <summary>Solves y + step exp(y / Weight + l) = point, in one pass. NaN stays in its own entry.</summary>
    public readonly void ConjugateProx(ReadOnlySpan<T> point, Coefficients<T> step, Span<T> destination, WorkerTeam? team) => Formula.Map(
        new ConjugateProximity { Terms = Checked(point), Step = new(step, T.One / Weight, point.Length) }, point, destination, team);

    public readonly double Value(ReadOnlySpan<T> point) => Weight.ToDouble() * Formula.Sum(new Values { Terms = Checked(point) }, point);

    /// <summary>An exponential counts as at most <see cref="Interior{T}.Ceiling"/>, since the conjugate is finite everywhere.</summary>
    public readonly double ConjugateValue(ReadOnlySpan<T> point) =>
        Weight.ToDouble() * Formula.Sum(new ConjugateValues { Terms = Checked(point) }, point);

    /// <summary>destination = gradient + the function's own gradient at the point, whose entries count as at least the floor.</summary>
    public readonly void AddGradient(ReadOnlySpan<T> point, T floor, ReadOnlySpan<T> gradient, Span<T> destination, WorkerTeam? team)
    {
        Guard.Elementwise(gradient, destination);
        Formula.Map(new Slopes { Terms = Checked(point), Gradient = gradient, Floor = floor }, point, destination, team);
    }

    private readonly RelativeEntropy<T> Checked(ReadOnlySpan<T> point)
    {
        LogReference.Check(point.Length);
        return this;
    }

    /// <summary>The steps times a factor, kept normal, with their logarithm. One step for all entries needs it only once.</summary>
    private readonly ref struct Steps
    {
        private readonly Coefficients<T> _steps;
        private readonly T _factor, _log;

        public Steps(Coefficients<T> steps, T factor, int length)
        {
            steps.Check(length);
            _steps = steps;
            _factor = factor;
            _log = steps.IsUniform ? T.Log(OneLane<T>.Sum(At<OneLane<T>>(0))) : T.Zero;
        }

        [MethodImpl(Compile.Inline)]
        public V At<V>(nuint i)
            where V : struct, ILanes<V, T> => LaneMath<T>.Clamp(
            _steps.At<V>(i) * V.Broadcast(_factor), V.Broadcast(Interior<T>.Floor * Interior<T>.Floor), LaneMath<T>.Constant<V>(Precision.Largest<T>()));

        [MethodImpl(Compile.Inline)]
        public V LogAt<V>(nuint i)
            where V : struct, ILanes<V, T> => _steps.IsUniform ? V.Broadcast(_log) : V.Log(At<V>(i));
    }

    private ref struct Proximity : IFormula<T>
    {
        public RelativeEntropy<T> Terms;
        public Steps Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V step = Step.At<V>(i), z = (x / step) + (Terms.LogReference.At<V>(i) - Step.LogAt<V>(i));
            return V.IfGreater(z, V.Broadcast(Interior<T>.Ceiling), x, step * Omega<T>.Of(z, out _));
        }
    }

    private ref struct ConjugateProximity : IFormula<T>
    {
        public RelativeEntropy<T> Terms;
        public Steps Step;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T>
        {
            V weight = V.Broadcast(Terms.Weight), one = V.Broadcast(T.One), offset = Terms.LogReference.At<V>(i) + Step.LogAt<V>(i);
            V z = (y / weight) + offset, w = Omega<T>.Of(z, out V log);

            // Past the range of omega, its logarithm is that of z to all digits.
            if (V.CountGreater(z, V.Broadcast(Interior<T>.Ceiling)) > 0)
            {
                log = V.IfGreater(z, V.Broadcast(Interior<T>.Ceiling), V.Log(y) - V.Log(weight), log);
            }

            return V.IfGreater(z, one, weight * (log - offset), y - (weight * w));
        }
    }

    private ref struct Values : IFormula<T>
    {
        public RelativeEntropy<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T>
        {
            V log = V.Log(V.Max(V.Broadcast(Interior<T>.Floor * Interior<T>.Floor), x));
            V value = V.Max(default, x) * (log - (Terms.LogReference.At<V>(i) + V.Broadcast(T.One)));
            return LaneMath<T>.Within(value, x, default, V.Broadcast(T.PositiveInfinity));
        }
    }

    private ref struct ConjugateValues : IFormula<T>
    {
        public RelativeEntropy<T> Terms;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V y, nuint i)
            where V : struct, ILanes<V, T> => Interior<T>.Exp((y / V.Broadcast(Terms.Weight)) + Terms.LogReference.At<V>(i));
    }

    private ref struct Slopes : IFormula<T>
    {
        public RelativeEntropy<T> Terms;
        public ReadOnlySpan<T> Gradient;
        public T Floor;

        [MethodImpl(Compile.Inline)]
        public readonly V Of<V>(V x, nuint i)
            where V : struct, ILanes<V, T> => V.MultiplyAdd(
            V.Broadcast(Terms.Weight), V.Log(V.Max(V.Broadcast(Floor), x)) - Terms.LogReference.At<V>(i), V.Load(Gradient, i));
    }
}
