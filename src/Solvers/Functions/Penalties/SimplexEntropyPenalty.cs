namespace HpcSaddle.Solvers;

/// <summary><see cref="EntropyPenalty{T}"/> on a simplex or a product of them, and in their entropy geometry.</summary>
internal sealed class SimplexEntropyPenalty<T>(SimplexSet<T> set, EntropyReference<T> reference, T weight)
    : WeightedFunction<T>(set.Dimension, weight, allowsZero: false)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => Dimension;

    public override double StrongConvexity => Weight.ToDouble() * GeometryModulus;

    /// <summary>The domain, which lends its geometry.</summary>
    internal override ProxFunction<T> Inner { get; } = new EntropySimplex<T>(set);

    private RelativeEntropy<T> Terms => reference.Terms(Weight, 0, Dimension);

    private T Floor => T.Max(set.Radius * Interior<T>.Floor, Interior<T>.Floor * Interior<T>.Floor);

    /// <summary>The function is Weight times its own divergence, so it adds its gradient at the center and shortens the step.</summary>
    internal override void MirrorStep(
        ReadOnlySpan<T> center, ReadOnlySpan<T> gradient, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Terms.AddGradient(center, Floor, gradient, scratch[..Dimension], team);
        T shorter = (step.ToDouble() / (1 + (step.ToDouble() * Weight.ToDouble()))).To<T>();
        Inner.MirrorStep(center, scratch[..Dimension], step > T.Zero ? shorter : step, destination, default, team);
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        for (int start = 0, length = set.BlockLength; start < Dimension; start += length)
        {
            reference.Terms(Weight, start, length)
                .SimplexProx(point.Slice(start, length), stepSize.ToDouble(), set.Radius, destination.Slice(start, length), scratch, team);
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        set.Value(point, scratch) + Terms.Value(point) + (Weight.ToDouble() * reference.Total);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = -Weight.ToDouble() * reference.Total;
        for (int start = 0, length = set.BlockLength; start < Dimension; start += length)
        {
            sum += reference.Terms(Weight, start, length).SimplexConjugateValue(point.Slice(start, length), set.Radius);
        }

        return sum;
    }

    /// <summary>The mirror step of infinite length, from any center.</summary>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch)
    {
        destination.Fill(set.Radius);
        Terms.AddGradient(destination, Floor, direction, scratch[..Dimension], null);
        Inner.MirrorStep(destination, scratch[..Dimension], Times(T.One, T.One / Weight), destination, default, null);
    }
}
