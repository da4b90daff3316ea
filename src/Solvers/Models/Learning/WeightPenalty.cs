namespace HpcSaddle.Solvers;

/// <summary>The minimizer's cost in a learning model: the present penalty on the weights, and none on the intercept.</summary>
internal sealed class WeightPenalty<T>(TrainingSet data) : ProxFunction<T>(data.Variables)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double StrongConvexity => data.Design.HasIntercept ? 0 : data.L2;

    internal override bool IsSeparable => true;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        int features = data.Design.Features;
        Proximal.ElasticNet(point[..features], Times(data.L1, stepSize), Times(data.L2, stepSize), destination[..features], team);
        point[features..].CopyTo(destination[features..]);
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => data.Penalty(point, null);

    private static T Times(double weight, T step) => T.Min((weight * step.ToDouble()).To<T>(), T.BitDecrement(T.PositiveInfinity));
}
