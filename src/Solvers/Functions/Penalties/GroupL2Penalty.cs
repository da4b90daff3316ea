namespace HpcSaddle.Solvers;

/// <summary>Weight times the sum of the groups' Euclidean norms, the conjugate of a product of balls.</summary>
internal sealed class GroupL2Penalty<T> : WeightedFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _blockLength;

    public GroupL2Penalty(int dimension, int blockLength, T weight)
        : base(dimension, weight, allowsZero: true)
    {
        Guard.Blocks(dimension, blockLength);
        _blockLength = blockLength;
    }

    internal override bool? ConjugateIsSet => true;

    private protected override int GroupLength => _blockLength;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.L2Balls(point, _blockLength, Weight, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.GroupL2(point, _blockLength, Times(Weight, stepSize), destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Weight.ToDouble() * Norms(point).Sum;

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Value<T>(Norms(point).Largest - Weight.ToDouble(), Weight.ToDouble());

    private (double Sum, double Largest) Norms(ReadOnlySpan<T> point)
    {
        double sum = 0, largest = 0;
        for (int start = 0; start < Dimension; start += _blockLength)
        {
            double norm = Reduction.Norm(point.Slice(start, _blockLength));
            (sum, largest) = (sum + norm, Math.Max(largest, norm));
        }

        return (sum, largest);
    }
}
