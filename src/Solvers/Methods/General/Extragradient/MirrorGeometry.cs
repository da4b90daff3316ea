namespace HpcSaddle.Solvers;

/// <summary>Each block's own Bregman geometry, which for a bare simplex is entropy, and the Euclidean one for the multipliers.</summary>
internal sealed class MirrorGeometry<T> : StepGeometry<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EuclideanShare = 0.01;

    private readonly ProxFunction<T> _x, _y;
    private readonly Buffer<T> _euclidean, _scratch;

    public MirrorGeometry(SaddleProblem<T> problem, SolveContext context)
        : base(problem, context)
    {
        (_x, _y) = (WithEntropy(problem.Minimizer), WithEntropy(problem.Maximizer));
        (_euclidean, _scratch) = (new(problem.Length), new(Math.Max(_x.ScratchLength, _y.ScratchLength)));

        static ProxFunction<T> WithEntropy(Player<T> player) =>
            Prox.SeparableSum(player.Blocks.Select(block => block is SimplexSet<T> ? Prox.WithGeometry(block, Geometry.Entropy) : block));
    }

    public override double BeginEpoch(Epoch epoch, Span<T> z, double step)
    {
        if (epoch == Epoch.First)
        {
            _x.MoveInside(z[Problem.X]);
            _y.MoveInside(z[Problem.Y]);
        }
        else if (!_x.IsEuclidean || !_y.IsEuclidean)
        {
            Revive(z, step);
        }

        return step;
    }

    public override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        _x.MirrorStep(center[p.X], direction[p.X], step.To<T>(), result[p.X], _scratch, Context.Team);
        _y.MirrorStep(center[p.Y], direction[p.Y], step.To<T>(), result[p.Y], _scratch, Context.Team);
        Operator.X.MultiplierStep(center[p.XMultipliers], direction[p.XMultipliers], step, result[p.XMultipliers]);
        Operator.Y.MultiplierStep(center[p.YMultipliers], direction[p.YMultipliers], step, result[p.YMultipliers]);
    }

    public override double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> center)
    {
        SaddleProblem<T> p = Problem;
        double divergence = _x.Divergence(point[p.X], center[p.X], Context.Team)
            + _y.Divergence(point[p.Y], center[p.Y], Context.Team);
        return double.Hypot(Math.Sqrt(2 * Math.Max(divergence, 0)), base.Distance(point[p.Multipliers], center[p.Multipliers]));
    }

    /// <summary>
    /// An entry that has sunk to nearly 0 takes very many entropy steps to return. A little of a Euclidean step lifts just the
    /// entries that the gradient favours, and leaves a solution where it is.
    /// </summary>
    private void Revive(Span<T> z, double step)
    {
        Operator.Evaluate(z, _euclidean);
        base.Step(z, _euclidean, step, _euclidean);
        double move = Reduction.Distance<T>(z, _euclidean, Context.Team), size = Reduction.Norm<T>(z, Context.Team);
        if (move > 0 && double.IsFinite(move))
        {
            Elementwise.Interpolate<T>(z, _euclidean, (EuclideanShare * Math.Min(1, size / move)).To<T>(), z, Context.Team);
        }
    }
}
