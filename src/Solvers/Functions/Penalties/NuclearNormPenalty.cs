namespace HpcSaddle.Solvers;

/// <summary>Weight times the sum of a matrix's singular values, the conjugate of the ball in which none exceeds the weight.</summary>
internal sealed class NuclearNormPenalty<T>(int dimension, int rows, T weight) : WeightedFunction<T>(dimension, weight, allowsZero: true)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength { get; } = Guard.Fits(3L * dimension, nameof(rows), "entries of scratch");

    internal override bool? ConjugateIsSet => true;

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        var values = new SingularValues<T>(point, rows, scratch);
        double radius = Weight.ToDouble(), largest = values.Largest;
        values.Cap(radius, destination);

        // The small singular values have the rounding of the largest, which can leave a far point's result outside the ball.
        if (Membership.IsFar<T>(largest / radius))
        {
            new SingularValues<T>(destination, rows, scratch).Cap(radius, destination);
        }
    }

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.NuclearNorm(point, rows, Times(Weight, stepSize), destination, scratch);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * new SingularValues<T>(point, rows, scratch).Sum;

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Value<T>(new SingularValues<T>(point, rows, scratch).Largest - Weight.ToDouble(), Weight.ToDouble());
}
