namespace HpcSaddle.Solvers;

/// <summary>Each block's own Bregman geometry, and the Euclidean one for the multipliers.</summary>
internal sealed class MirrorGeometry<T>(SaddleProblem<T> problem, SolveContext context) : Geometry<T>(problem, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double EuclideanShare = 0.01;

    private readonly Buffer<T> _euclidean = new(problem.Length);

    /// <summary>
    /// An entropy step cannot revive an entry that is 0, as those of a warm start often are. A little of a Euclidean step
    /// does, for just the entries that the gradient favours, and leaves a solution where it is.
    /// </summary>
    public override double BeginEpoch(Span<T> z, double step)
    {
        Operator.Evaluate(z, _euclidean);
        base.Step(z, _euclidean, step, _euclidean);
        double move = Reduction.Distance<T>(z, _euclidean, Context.Team), size = Reduction.Norm<T>(z, Context.Team);
        if (move > 0 && double.IsFinite(move))
        {
            Elementwise.Interpolate<T>(z, _euclidean, (EuclideanShare * Math.Min(1, size / move)).To<T>(), z, Context.Team);
        }

        return step;
    }

    public override void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result)
    {
        SaddleProblem<T> p = Problem;
        p.Minimizer.Function.MirrorStep(center[p.X], direction[p.X], step.To<T>(), result[p.X], Operator.X.Scratch, Context.Team);
        p.Maximizer.Function.MirrorStep(center[p.Y], direction[p.Y], step.To<T>(), result[p.Y], Operator.Y.Scratch, Context.Team);
        Operator.X.MultiplierStep(center[p.XMultipliers], direction[p.XMultipliers], step, result[p.XMultipliers]);
        Operator.Y.MultiplierStep(center[p.YMultipliers], direction[p.YMultipliers], step, result[p.YMultipliers]);
    }

    public override double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> center)
    {
        SaddleProblem<T> p = Problem;
        double divergence = p.Minimizer.Function.Divergence(point[p.X], center[p.X], Context.Team)
            + p.Maximizer.Function.Divergence(point[p.Y], center[p.Y], Context.Team);
        return double.Hypot(Math.Sqrt(2 * Math.Max(divergence, 0)), base.Distance(point[p.Multipliers], center[p.Multipliers]));
    }
}
