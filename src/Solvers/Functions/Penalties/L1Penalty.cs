namespace HpcSaddle.Solvers;

/// <summary>
/// Weight times the sum of weights[i] |x[i]|, plus SquaredWeight |x|^2 / 2, on lower &lt;= x &lt;= upper. The entries' weights
/// start at 1 and the bounds at infinity unless the factory was given them.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class L1Penalty<T> : WeightedFunction<T>, IPiecewiseQuadratic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Bounds<T> _bounds;
    private readonly Buffer<T> _weights;
    private bool _isWeighted;

    internal L1Penalty(int dimension, T weight)
        : base(dimension, weight, allowsZero: true) => (_bounds, _weights) = (Bounds<T>.Free(dimension), new(dimension));

    /// <summary>The weight of |x|^2 / 2.</summary>
    public T SquaredWeight { get; private set; }

    /// <inheritdoc/>
    public override double StrongConvexity => SquaredWeight.ToDouble();

    /// <inheritdoc/>
    public override bool CanMinimizeLinear => _bounds.IsFinite;

    PiecewiseQuadratic<T> IPiecewiseQuadratic<T>.Terms => Terms;

    internal override bool IsSeparable => true;

    private bool IsPlain => !_isWeighted && _bounds.IsUniform && T.IsInfinity(_bounds.Lower[0]) && T.IsInfinity(_bounds.Upper[0]);

    private PiecewiseQuadratic<T> Terms => new()
    {
        Scale = Weight,
        Weight = new(_isWeighted ? _weights.Span : default, T.One),
        Curvature = SquaredWeight,
        Lower = _bounds.LowerTerms,
        Upper = _bounds.UpperTerms,
    };

    /// <summary>Replaces the entries' own weights without allocating.</summary>
    public void UpdateEntryWeights(ReadOnlySpan<T> weights)
    {
        Guard.Length(weights, Dimension);
        Guard.NonNegative(weights);
        weights.CopyTo(_weights);
        _isWeighted = true;
    }

    /// <summary>Replaces the weight of |x|^2 / 2 without allocating.</summary>
    public void UpdateSquaredWeight(T squaredWeight)
    {
        Guard.NonNegative(squaredWeight);
        SquaredWeight = squaredWeight;
    }

    /// <summary>Replaces the bounds without allocating.</summary>
    public void UpdateBounds(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => _bounds.Update(lower, upper);

    /// <summary>Gives every variable the same bounds, without allocating.</summary>
    public void UpdateBounds(T lower, T upper) => _bounds.Update(lower, upper);

    internal override void ApplyConjugate(ReadOnlySpan<T> point, T step, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (IsPlain && SquaredWeight == T.Zero)
        {
            Projection.MaxNormBall(point, Weight, destination, team);
        }
        else
        {
            Terms.ConjugateProx(point, step, destination, team);
        }
    }

    /// <inheritdoc/>
    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        if (IsPlain)
        {
            Proximal.ElasticNet(point, Times(Weight, stepSize), Times(SquaredWeight, stepSize), destination, team);
        }
        else
        {
            Terms.Prox(point, stepSize, destination, team);
        }
    }

    /// <inheritdoc/>
    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.Value(point);

    /// <inheritdoc/>
    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Terms.ConjugateValue(point);

    /// <inheritdoc/>
    protected override void MinimizeLinearCore(ReadOnlySpan<T> direction, Span<T> destination, Span<T> scratch) => Terms.MinimizeLinear(direction, destination);
}
