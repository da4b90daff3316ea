namespace HpcSaddle.Solvers;

/// <summary>The sum of diagonal[i] x[i]^2 / 2 + linear'x on lower &lt;= x &lt;= upper.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class DiagonalQuadraticFunction<T> : ProxFunction<T>, IPiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _diagonal, _linear;
    private readonly Bounds<T> _bounds;
    private double _least, _most;

    internal DiagonalQuadraticFunction(ReadOnlySpan<T> linear)
        : base(linear.Length)
    {
        (_diagonal, _linear, _bounds) = (new(Dimension), new(Dimension), Bounds<T>.Free(Dimension));
        UpdateLinear(linear);
    }

    /// <inheritdoc/>
    public override double StrongConvexity => _least;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => _bounds.IsFinite;

    PiecewiseQuadratic<T> IPiecewiseQuadratic<T>.Terms => Terms;

    internal override bool IsSeparable => true;

    private PiecewiseQuadratic<T> Terms => new()
    {
        Curvature = new(_least == _most ? default : _diagonal.Span, _least.To<T>()),
        Linear = new(_linear, T.Zero),
        Lower = _bounds.LowerTerms,
        Upper = _bounds.UpperTerms,
    };

    /// <summary>Replaces the nonnegative diagonal without allocating.</summary>
    public void UpdateDiagonal(ReadOnlySpan<T> diagonal)
    {
        Guard.Length(diagonal, Dimension);
        Guard.NonNegative(diagonal);
        diagonal.CopyTo(_diagonal);
        (_least, _most) = diagonal.IsEmpty ? (0, 0) : Reduction.Range(diagonal);
    }

    /// <summary>Replaces the linear term without allocating.</summary>
    public void UpdateLinear(ReadOnlySpan<T> linear)
    {
        Guard.Length(linear, Dimension);
        Guard.Finite(linear);
        linear.CopyTo(_linear);
    }

    /// <summary>Replaces the bounds without allocating.</summary>
    public void UpdateBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => _bounds.Update(lower, upper);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Terms.ConjugateProx(point, step, destination, team);

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Terms.Prox(point, stepSize, destination, team);

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) => Terms.MinimizeLinear(direction, destination);
}
