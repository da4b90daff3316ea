namespace HpcSaddle.Solvers;

/// <summary>The set A x = b, with a cached factorisation of A.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class AffineSet<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // One of the two is null.
    private readonly AffineProjection<T>? _dense;
    private readonly SparseEquations<T>? _sparse;

    internal AffineSet(AffineProjection<T> projection)
        : base(projection.Dimension) => _dense = projection;

    internal AffineSet(int dimension, SparseEquations<T> equations)
        : base(dimension) => _sparse = equations;

    /// <summary>The number of independent equations.</summary>
    public int Rank => _dense?.Rank ?? _sparse!.Rank;

    /// <inheritdoc/>
    public override int ScratchLength => Rank + Dimension;

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    internal override bool? IsSet => true;

    internal override bool? ConjugateIsSet => _sparse?.IsHomogeneous ?? Reduction.MaxNorm(_dense!.Levels) == 0;

    /// <inheritdoc cref="AffineProjection{T}.UpdateRightHandSide"/>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide)
    {
        _dense?.UpdateRightHandSide(rightHandSide);
        _sparse?.UpdateRightHandSide(rightHandSide);
    }

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Offset(point, step, scratch, team).CopyTo(destination);

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double move = double.PositiveInfinity, last;
        do
        {
            last = move;
            Span<T> offset = Offset(point, T.One, scratch, team);
            move = Reduction.Norm<T>(offset, team);
            Elementwise.Combine(T.One, point, -T.One, offset, destination, team);
            point = destination;
        }
        while (Membership.ShouldRepeat<T>(move, last));
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Membership.Value<T>(
        Reduction.Norm<T>(_dense is null ? Offset(point, T.One, scratch, null) : _dense.Residual(point, scratch, null)),
        Math.Max(1, Reduction.Norm(point)));

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        // The conjugate is finite only in the row space of A, where it is the product with the set's point nearest to 0.
        Span<T> work = Offset(point, T.Zero, scratch, null);
        double outside = Membership.Value<T>(Reduction.Distance(point, work), Math.Max(1, Reduction.Norm(point)));
        work.Clear();
        return outside + Reduction.Dot(point, Offset(work, -T.One, scratch, null));
    }

    /// <summary>The point less its projection onto A x = weight b, in the scratch.</summary>
    private Span<T> Offset(ReadOnlySpan<T> point, T weight, Span<T> scratch, WorkerTeam? team)
    {
        Span<T> coordinates = scratch[..Rank], offset = scratch.Slice(Rank, Dimension);
        _sparse?.Offset(point, weight, offset);
        if (_dense is not null)
        {
            _dense.Levels.CopyTo(coordinates);
            DenseProduct.Multiply(T.One, _dense.Basis, point, -weight, coordinates, team);
            DenseProduct.MultiplyTransposed(T.One, _dense.Basis, coordinates, T.Zero, offset, team);
        }

        return offset;
    }
}
