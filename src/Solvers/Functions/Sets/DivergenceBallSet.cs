namespace HpcSaddle.Solvers;

/// <summary>The probability vectors within a Kullback-Leibler divergence of a reference.</summary>
internal sealed class DivergenceBallSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _reference;
    private readonly EntropyReference<T> _logs;
    private readonly SimplexSet<T> _simplex;
    private readonly double _radius;

    public DivergenceBallSet(ReadOnlySpan<T> reference, T radius)
        : base(reference.Length)
    {
        double total = new EntropyReference<T>(reference).Total;
        if (Membership.Value<T>(Math.Abs(total - 1), 1) != 0)
        {
            Guard.Throw(nameof(reference), FormattableString.Invariant($"sums to {total} but must sum to 1"));
        }

        ScratchLength = Guard.Fits(2L * Dimension, nameof(reference), "entries of scratch");
        _reference = new(Dimension);
        Elementwise.Scale((1 / total).To<T>(), reference, _reference);
        _logs = new(_reference);
        _simplex = Prox.Simplex<T>(Dimension);
        _radius = radius.ToDouble();
    }

    public override int ScratchLength { get; }

    public override bool HasConjugateValue => true;

    public override bool CanMinimizeLinear => true;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => false;

    private DivergenceBall<T> Ball => new() { Reference = _reference, Entropy = _logs.Terms(T.One, 0, Dimension), Radius = _radius };

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Ball.Project(point, destination, scratch, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        _simplex.Value(point, scratch) + Membership.Value<T>(Bregman.EntropyDivergence(point, _reference) - _radius, Ball.Sensitivity);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        Span<T> direction = scratch[..Dimension], best = scratch.Slice(Dimension, Dimension);
        Elementwise.Scale(-T.One, point, direction);
        Ball.MinimizeLinear(direction, best);
        return Reduction.Dot(point, best);
    }

    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) =>
        Ball.MinimizeLinear(direction, destination);
}
