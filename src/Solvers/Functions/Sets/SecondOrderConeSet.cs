namespace HpcSaddle.Solvers;

/// <summary>The cone |x| &lt;= t, where t is the first variable. Its conjugate is the set of its negatives.</summary>
internal sealed class SecondOrderConeSet<T>(int dimension) : ProxFunction<T>(dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override bool HasConjugateValue => true;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Scale(-T.One, point, destination, team);
        Projection.SecondOrderCone(destination, destination, team);
        Elementwise.Scale(-T.One, destination, destination, team);
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.SecondOrderCone(point, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Contains(point[0].ToDouble(), point[1..]);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Contains(-point[0].ToDouble(), point[1..]);

    private static double Contains(double height, ReadOnlySpan<T> rest) => Membership.Value<T>(Reduction.Norm(rest) - height, Math.Max(1, height));
}
