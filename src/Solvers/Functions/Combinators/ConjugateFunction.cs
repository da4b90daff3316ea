namespace HpcSaddle.Solvers;

/// <summary>The convex conjugate f*(y) = sup over x of y'x - f(x).</summary>
internal sealed class ConjugateFunction<T>(ProxFunction<T> primal) : ProxFunction<T>(primal.Dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ProxFunction<T> Primal => primal;

    public override int ScratchLength { get; } = ScratchAround(primal, vectors: 2);

    public override bool HasConjugateValue => true;

    public override double StrongConvexity => primal.ConjugateStrongConvexity;

    internal override ProxFunction<T> Wrapped => primal;

    internal override double ConjugateStrongConvexity => primal.StrongConvexity;

    internal override bool IsSeparable => primal.IsSeparable;

    internal override bool? IsSet => primal.ConjugateIsSet;

    internal override bool? ConjugateIsSet => primal.IsSet;

    internal override void Tie(Span<T> values, bool toLargest = false) => primal.Tie(values, toLargest);

    internal override void ApplyEach(
        bool conjugate, ReadOnlySpan<T> point, ReadOnlySpan<T> steps, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        primal.ApplyEach(!conjugate, point, steps, destination, scratch, team);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        primal.Apply(point, step, destination, scratch, team);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        primal.ApplyConjugate(point, stepSize, destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        primal.HasConjugateValue ? primal.ConjugateValue(point, scratch) : ConjugateSearch.Value(primal, point, scratch);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => primal.Value(point, scratch);
}
