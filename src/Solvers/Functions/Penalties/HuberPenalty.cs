namespace HpcSaddle.Solvers;

/// <summary>Weight times the sum of Huber's function, whose conjugate is |y|^2 / (2 Weight) on |y[i]| &lt;= Weight width.</summary>
internal sealed class HuberPenalty<T>(int dimension, T weight, T width)
    : WeightedFunction<T>(dimension, weight, allowsZero: false), IEntrywise<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal override bool IsSeparable => true;

    internal override double ConjugateStrongConvexity => 1 / Weight.ToDouble();

    private PiecewiseQuadratic<T> Conjugate => new() { Curvature = T.One / Weight, Lower = -Weight * width, Upper = Weight * width };

    void IEntrywise<T>.Prox(bool conjugate, ReadOnlySpan<T> point, Coefficients<T> steps, Span<T> destination, WorkerTeam? team) =>
        Conjugate.Prox(!conjugate, point, steps, destination, team);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Conjugate.Prox(point, step, destination, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Proximal.Huber(point, Times(Weight, stepSize), width, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Weight.ToDouble() * Formula.Sum(new HuberLoss<T>.Value(width), point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Conjugate.Value(point);
}
