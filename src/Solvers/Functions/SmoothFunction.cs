namespace HpcSaddle.Solvers;

/// <summary>A convex function with a Lipschitz gradient. Derive from it for a smooth term of your own.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class SmoothFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FaultNote? _faults;

    /// <summary>Fixes the number of variables.</summary>
    protected SmoothFunction(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        Dimension = dimension;
    }

    /// <summary>The number of variables.</summary>
    public int Dimension { get; }

    /// <summary>The gradient's Lipschitz constant, if you know it. Otherwise methods estimate it or backtrack.</summary>
    public virtual double? Smoothness => null;

    /// <summary>The modulus of strong convexity, if you know it. Otherwise the methods that need it estimate it.</summary>
    public virtual double? StrongConvexity => null;

    /// <summary>Null unless this is a user's object, and a solver has been created for it.</summary>
    internal ref FaultNote? Faults => ref _faults;

    /// <summary>Overwrites <paramref name="gradient"/>, which is separate from the point. It should not allocate.</summary>
    public abstract void Gradient(ReadOnlySpan<T> point, Span<T> gradient);

    /// <summary>The value at a point. The scratch has the point's length.</summary>
    public abstract double Value(ReadOnlySpan<T> point, Span<T> scratch);
}
