namespace HpcSaddle.Solvers;

/// <summary>The set A x = b, with a cached dense factorisation of A.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class AffineSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly AffineProjection<T> _projection;

    internal AffineSet(AffineProjection<T> projection)
        : base(projection.Dimension) => _projection = projection;

    /// <summary>The number of independent equations.</summary>
    public int Rank => _projection.Rank;

    /// <inheritdoc/>
    public override int ScratchLength => Rank + Dimension;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    /// <inheritdoc cref="AffineProjection{T}.UpdateRightHandSide"/>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide) => _projection.UpdateRightHandSide(rightHandSide);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        _projection.Levels.CopyTo(scratch);
        DenseProduct.Multiply(T.One, _projection.Basis, point, -step, scratch[..Rank], team);
        DenseProduct.MultiplyTransposed(T.One, _projection.Basis, scratch[..Rank], T.Zero, destination, team);
    }

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double move = double.PositiveInfinity, last;
        do
        {
            last = move;

            // The projection leaves its move, in the basis, at the front of the scratch.
            _projection.Project(point, destination, scratch, team);
            move = Reduction.Norm<T>(scratch[..Rank]);
            point = destination;
        }
        while (Membership.ShouldRepeat<T>(move, last));
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        Membership.Value<T>(Reduction.Norm<T>(_projection.Residual(point, scratch, null)), Math.Max(1, Reduction.Norm(point)));

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        // The conjugate is finite only in the row space of A.
        Span<T> coordinates = scratch[..Rank], inRowSpace = scratch.Slice(Rank, Dimension);
        DenseProduct.Multiply(T.One, _projection.Basis, point, T.Zero, coordinates);
        DenseProduct.MultiplyTransposed(T.One, _projection.Basis, coordinates, T.Zero, inRowSpace);
        return Reduction.Dot(coordinates, _projection.Levels)
            + Membership.Value<T>(Reduction.Distance(point, inRowSpace), Math.Max(1, Reduction.Norm(point)));
    }
}
