namespace HpcSaddle.Solvers;

/// <summary>Weight times the distance to a set, whose conjugate is that of the set on the ball |y| &lt;= Weight.</summary>
internal sealed class DistanceFunction<T>(ProxFunction<T> set, T weight) : WeightedFunction<T>(set.Dimension, weight, allowsZero: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } = ScratchAround(set);

    public override bool HasConjugateValue => set.HasConjugateValue;

    internal override ProxFunction<T> Wrapped => set;

    internal override bool? ConjugateIsSet => set.ConjugateIsSet;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        set.ApplyConjugate(point, step, destination, scratch, team);
        Projection.L2Ball(destination, Weight, destination, team);
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double share = Weight.ToDouble() * stepSize.ToDouble() / Distance(point, scratch, team);
        if (share >= 1)
        {
            scratch[..Dimension].CopyTo(destination);
        }
        else
        {
            Elementwise.Interpolate(point, scratch[..Dimension], share.To<T>(), destination, team);
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Weight.ToDouble() * Distance(point, scratch, null);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        set.ConjugateValue(point, scratch) + Membership.Value<T>(Reduction.Norm(point) - Weight.ToDouble(), Weight.ToDouble());

    /// <summary>Leaves the projection at the start of the scratch.</summary>
    private double Distance(ReadOnlySpan<T> point, Span<T> scratch, WorkerTeam? team)
    {
        set.Apply(point, T.One, scratch[..Dimension], scratch[Dimension..], team);
        return Reduction.Distance(point, scratch[..Dimension], team);
    }
}
