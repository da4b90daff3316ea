namespace HpcSaddle.Solvers;

/// <summary>A diagonal metric with its own step for x, for y and for each constraint row, in the proportions of a <see cref="Balance{T}"/>.</summary>
internal class BalancedGeometry<T> : StepGeometry<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Balance<T> _balance;
    private StepSizes _steps;

    public BalancedGeometry(SaddleProblem<T> problem, SolveContext context)
        : base(problem, context) => _balance = new(problem, Operator, context);

    protected Balance<T> Balance => _balance;

    /// <summary>Each part's step, when the common factor is 1.</summary>
    protected StepSizes Steps => _steps;

    public override void Prepare(Changes changes) => _balance.Prepare(changes);

    /// <summary>The metric gives F a Lipschitz constant of at most about 1, so a step far from that belongs to the last metric.</summary>
    public override double BeginEpoch(Epoch epoch, Span<T> z, double step)
    {
        Balance<T> b = _balance;
        b.BeginEpoch(z);
        _steps = new(Inverse(b.XStiffness, b.XWeight, b.XRows.Norm), Inverse(b.YStiffness, b.YWeight, b.YRows.Norm), b.XWeight, b.YWeight);
        return Math.Clamp(step, 0.8, 4);

        static double Inverse(double stiffness, double weight, double norm) => 1 / (stiffness + norm == 0 ? weight : stiffness + (weight * norm));
    }

    public override void EndEpoch(ReadOnlySpan<T> z) => _balance.EndEpoch(z);

    public override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        StepVariables(center, direction, step, result);
        _balance.XRows.Step(center[p.XMultipliers], direction[p.XMultipliers], step * _steps.XMultipliers, result[p.XMultipliers]);
        _balance.YRows.Step(center[p.YMultipliers], direction[p.YMultipliers], step * _steps.YMultipliers, result[p.YMultipliers]);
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

    public override double Reach(ReadOnlySpan<T> direction) =>
        (_steps.X * Reduction.Norm(direction[Problem.X], Context.Team)) + (_steps.Y * Reduction.Norm(direction[Problem.Y], Context.Team));

    /// <summary>The x and y parts of <see cref="Step"/>.</summary>
    protected virtual void StepVariables(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        Operator.X.ProxStep(center[p.X], direction[p.X], step * _steps.X, result[p.X]);
        Operator.Y.ProxStep(center[p.Y], direction[p.Y], step * _steps.Y, result[p.Y]);
    }

    private (double Metric, double Travel) Lengths(ReadOnlySpan<T> point, ReadOnlySpan<T> center)
    {
        (SaddleProblem<T> problem, Balance<T> b) = (Problem, _balance);
        double x = Reduction.Distance(point[problem.X], center[problem.X], Context.Team);
        double y = Reduction.Distance(point[problem.Y], center[problem.Y], Context.Team);
        double p = b.XRows.SquaredDistance(point[problem.XMultipliers], center[problem.XMultipliers]) / b.XWeight;
        double q = b.YRows.SquaredDistance(point[problem.YMultipliers], center[problem.YMultipliers]) / b.YWeight;
        return (
            Math.Sqrt((x * x / _steps.X) + (y * y / _steps.Y) + p + q),
            Math.Sqrt((x * x) + (p / b.XWeight) + (((y * y) + (q / b.YWeight)) / b.Ratio / b.Ratio)));
    }
}
