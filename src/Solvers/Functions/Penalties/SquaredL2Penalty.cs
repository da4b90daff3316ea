namespace HpcSaddle.Solvers;

/// <summary>Weight |x|^2 / 2.</summary>
internal sealed class SquaredL2Penalty<T>(int dimension, T weight) : WeightedFunction<T>(dimension, weight, allowsZero: true), IPiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double StrongConvexity => Weight.ToDouble();

    public PiecewiseQuadratic<T> Terms => new() { Curvature = Weight };

    internal override bool IsSeparable => true;

    internal override double ConjugateStrongConvexity => Weight > T.Zero ? 1 / Weight.ToDouble() : 0;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Elementwise.Scale(Weight / (Weight + step), point, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.SquaredL2(point, Times(Weight, stepSize), destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);
}
