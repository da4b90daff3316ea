namespace HpcSaddle.Solvers;

/// <summary>The metric of a <see cref="Balance{T}"/>, in which a <see cref="Correlations{T}"/> may make one player's part dense.</summary>
internal class BalancedGeometry<T> : StepGeometry<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Balance<T> _balance;
    private readonly Correlations<T>? _correlations;
    private StepSizes _steps;

    public BalancedGeometry(SaddleProblem<T> problem, SolveContext context, Shaped shaped = Shaped.All)
        : base(problem, context)
    {
        _balance = new(problem, Operator, context, shaped);
        _correlations = shaped == Shaped.All && context.Options.Restarts ? new(problem, Operator, _balance, context) : null;
    }

    protected Balance<T> Balance => _balance;

    /// <summary>Each part's step, when the common factor is 1.</summary>
    protected StepSizes Steps => _steps;

    public override void Prepare(Changes changes)
    {
        _balance.Prepare(changes);
        _correlations?.Prepare();
    }

    public override bool TryGetReady(ReadOnlySpan<T> z) => _balance.TryNormalize(z);

    /// <summary>The metric gives F a Lipschitz constant of at most about 1, so a step far from that belongs to the last metric.</summary>
    public override double BeginEpoch(Epoch epoch, Span<T> z, double step)
    {
        Balance<T> b = _balance;
        b.BeginEpoch(z);
        _steps = new(Inverse(b.XStiffness, b.XWeight, b.XSide.Norm), Inverse(b.YStiffness, b.YWeight, b.YSide.Norm), b.XWeight, b.YWeight);
        return Math.Clamp(step, 0.8, 4);

        static double Inverse(double stiffness, double weight, double norm) => 1 / (stiffness + norm == 0 ? weight : stiffness + (weight * norm));
    }

    public override bool IsOutgrownBy(double step) => !Problem.IsAffine && _balance.Learns && !Context.HoldsScales && step is < 0.1 or > 10;

    public override void EndEpoch(ReadOnlySpan<T> z, long iterations)
    {
        Correlations<T>? correlations = Context.HoldsScales ? null : _correlations;
        correlations?.Measure(z);
        _balance.EndEpoch(z);
        correlations?.Adopt(z, _steps, iterations);
    }

    public override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        StepVariables(center, direction, step, result);
        _balance.XSide.Rows.Step(center[p.XMultipliers], direction[p.XMultipliers], step * _steps.XMultipliers, result[p.XMultipliers]);
        _balance.YSide.Rows.Step(center[p.YMultipliers], direction[p.YMultipliers], step * _steps.YMultipliers, result[p.YMultipliers]);
    }

    public override double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> center) => Lengths(point, center).Metric;

    /// <summary>
    /// Where one player is far stiffer than the other it fills the metric, and the softer one could swing wildly unnoticed. So
    /// the second move must also stay within twice the first when each part is measured by how far it typically travels.
    /// </summary>
    public override double Load(double change, ReadOnlySpan<T> start, ReadOnlySpan<T> half, ReadOnlySpan<T> end)
    {
        (double first, double firstTravel) = Lengths(half, start);
        (double second, double secondTravel) = Lengths(end, half);
        return Math.Max(change / first / second, 0.5 * secondTravel / firstTravel);
    }

    public override double Reach(ReadOnlySpan<T> point, ReadOnlySpan<T> direction) =>
        ((_steps.X * _balance.X.DualNorm(direction[Problem.X])) + (_steps.Y * _balance.Y.DualNorm(direction[Problem.Y])))
        / (_balance.X.Norm(point[Problem.X]) + _balance.Y.Norm(point[Problem.Y])
            + _balance.XSide.Rows.Norm(point[Problem.XMultipliers]) + _balance.YSide.Rows.Norm(point[Problem.YMultipliers]));

    /// <summary>The x and y parts of <see cref="Step"/>.</summary>
    protected virtual void StepVariables(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        _balance.X.Step(center[p.X], direction[p.X], step * _steps.X, result[p.X]);
        _balance.Y.Step(center[p.Y], direction[p.Y], step * _steps.Y, result[p.Y]);
    }

    private (double Metric, double Travel) Lengths(ReadOnlySpan<T> point, ReadOnlySpan<T> center)
    {
        (SaddleProblem<T> problem, Balance<T> b) = (Problem, _balance);
        double x = b.X.Distance(point[problem.X], center[problem.X]);
        double y = b.Y.Distance(point[problem.Y], center[problem.Y]);
        double p = Math.Pow(b.XSide.Rows.Distance(point[problem.XMultipliers], center[problem.XMultipliers]), 2) / b.XWeight;
        double q = Math.Pow(b.YSide.Rows.Distance(point[problem.YMultipliers], center[problem.YMultipliers]), 2) / b.YWeight;
        return (
            Math.Sqrt((x * x / _steps.X) + (y * y / _steps.Y) + p + q),
            Math.Sqrt((x * x) + (p / b.XWeight) + (((y * y) + (q / b.YWeight)) / b.Ratio / b.Ratio)));
    }
}
