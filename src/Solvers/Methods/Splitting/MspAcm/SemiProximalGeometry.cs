namespace HpcSaddle.Solvers;

/// <summary>The metric H of mspACM: the balanced metric over the step, plus each player's own operators.</summary>
internal sealed class SemiProximalGeometry<T> : BalancedGeometry<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PlayerMetric<T> _x, _y;
    private PlayerMetric<T> _nextToStep;

    public SemiProximalGeometry(MspAcmMethod method, SaddleProblem<T> problem, SolveContext context)
        : base(problem, context, Shaped.Rows)
    {
        _nextToStep = _x = new(Operator.X, method.XMajorization, method.XProximal, context);
        _y = new(Operator.Y, method.YMajorization, method.YProximal, context);
    }

    public override void Prepare(Changes changes)
    {
        base.Prepare(changes);
        if ((changes & Changes.Operators) != 0)
        {
            _x.Prepare();
            _y.Prepare();
        }
    }

    public override double BeginEpoch(Epoch epoch, Span<T> z, double step)
    {
        step = base.BeginEpoch(epoch, z, step);
        _nextToStep = _x;
        _x.BeginEpoch(Balance.Curvature.X);
        _y.BeginEpoch(Balance.Curvature.Y);
        return step;
    }

    /// <summary>direction -= share M move, or as much of that as is safe.</summary>
    public void SubtractPull(ReadOnlySpan<T> move, double share, double step, Span<T> direction)
    {
        _x.SubtractPull(move[Problem.X], share, 1 / (step * Steps.X), direction[Problem.X]);
        _y.SubtractPull(move[Problem.Y], share, 1 / (step * Steps.Y), direction[Problem.Y]);
    }

    /// <summary>The length in H of move = point - center.</summary>
    public double Length(ReadOnlySpan<T> point, ReadOnlySpan<T> center, ReadOnlySpan<T> move, double step) =>
        Math.Sqrt((Square(Distance(point, center)) / step) + _x.SquaredLength(move[Problem.X]) + _y.SquaredLength(move[Problem.Y]));

    /// <summary>An upper bound on the length of a change of F, in the inverse of H.</summary>
    public double DualLength(ReadOnlySpan<T> change, double step) => Math.Sqrt(
        (Square(Reduction.Norm(change[Problem.X], Context.Team)) / ((1 / (step * Steps.X)) + _x.Smallest))
        + (Square(Reduction.Norm(change[Problem.Y], Context.Team)) / ((1 / (step * Steps.Y)) + _y.Smallest))
        + (step * Steps.XMultipliers * Square(Balance.XSide.Rows.DualNorm(change[Problem.XMultipliers])))
        + (step * Steps.YMultipliers * Square(Balance.YSide.Rows.DualNorm(change[Problem.YMultipliers]))));

    protected override void StepVariables(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        if (_nextToStep == _x && _x.Step(center[Problem.X], direction[Problem.X], 1 / (step * Steps.X), result[Problem.X]))
        {
            _nextToStep = _y;
        }

        if (_nextToStep == _y && _y.Step(center[Problem.Y], direction[Problem.Y], 1 / (step * Steps.Y), result[Problem.Y]))
        {
            _nextToStep = _x;
        }
    }

    private static double Square(double value) => value * value;
}
