namespace HpcSaddle.Solvers;

/// <summary>The set lower &lt;= x &lt;= upper. Bounds may be infinite.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class BoxSet<T> : ProxFunction<T>, IPiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Bounds<T> _bounds;

    internal BoxSet(Bounds<T> bounds)
        : base(bounds.Lower.Length) => _bounds = bounds;

    /// <summary>The lower bounds.</summary>
    public ReadOnlySpan<T> Lower => _bounds.Lower;

    /// <summary>The upper bounds.</summary>
    public ReadOnlySpan<T> Upper => _bounds.Upper;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => _bounds.IsFinite;

    PiecewiseQuadratic<T> IPiecewiseQuadratic<T>.Terms => Terms;

    internal override bool IsSeparable => true;

    internal override bool IsBox => true;

    private PiecewiseQuadratic<T> Terms => _bounds.Indicator;

    /// <summary>Replaces the bounds without allocating.</summary>
    public void UpdateBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => _bounds.Update(lower, upper);

    /// <summary>Gives every variable the same bounds, without allocating.</summary>
    public void UpdateBounds(T lower, T upper) => _bounds.Update(lower, upper);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Terms.ConjugateProx(point, step, destination, team);

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (_bounds.IsUniform)
        {
            Projection.Box(point, Lower[0], Upper[0], destination, team);
        }
        else
        {
            Projection.Box(point, Lower, Upper, destination, team);
        }
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) => Terms.MinimizeLinear(direction, destination);
}
