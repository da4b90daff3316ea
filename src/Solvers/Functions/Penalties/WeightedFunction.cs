namespace HpcSaddle.Solvers;

/// <summary>A function with a weight that can change between solves, as along a regularisation path.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class WeightedFunction<T> : ProxFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool _allowsZero;

    private protected WeightedFunction(int dimension, T weight, bool allowsZero)
        : base(dimension)
    {
        _allowsZero = allowsZero;
        UpdateWeight(weight);
    }

    /// <summary>The weight.</summary>
    public T Weight { get; private set; }

    /// <inheritdoc/>
    public override bool HasConjugateValue => true;

    internal override bool? IsSet => this is IPiecewiseQuadratic<T> ? base.IsSet : Weight == T.Zero;

    internal override bool? ConjugateIsSet => this is IPiecewiseQuadratic<T> ? base.ConjugateIsSet : Weight == T.Zero;

    /// <summary>Replaces the weight without allocating. It must be positive, except that a norm's weight may be 0.</summary>
    public void UpdateWeight(T weight)
    {
        if (_allowsZero)
        {
            Guard.NonNegative(weight);
        }
        else
        {
            Guard.Positive(weight);
        }

        Weight = weight;
    }

    /// <summary>The product, kept finite so that a runaway step ends a solve with a status and not an exception.</summary>
    private protected static T Times(T weight, T step) => T.Min(weight * step, Precision.Largest<T>().To<T>());
}
