namespace HpcSaddle.Solvers;

/// <summary>
/// The term that joins the players: convex in the minimizer's x and concave in the maximizer's y. Derive from it for a
/// coupling of your own. Its members overwrite their results and should not allocate.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class Coupling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private FaultNote? _faults;

    /// <summary>Fixes the lengths of x and y.</summary>
    protected Coupling(int xDimension, int yDimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(xDimension);
        ArgumentOutOfRangeException.ThrowIfNegative(yDimension);
        (XDimension, YDimension) = (xDimension, yDimension);
    }

    /// <summary>The length of x.</summary>
    public int XDimension { get; }

    /// <summary>The length of y.</summary>
    public int YDimension { get; }

    /// <summary>False when the coupling has kinks in y, and <see cref="GradientY"/> gives a supergradient.</summary>
    public virtual bool IsSmoothInY => true;

    /// <summary>Null unless this is a user's object, and a solver has been created for it.</summary>
    internal ref FaultNote? Faults => ref _faults;

    /// <summary>The gradient with respect to x.</summary>
    public abstract void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient);

    /// <summary>The gradient with respect to y.</summary>
    public abstract void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient);

    /// <summary>Both gradients at one point. Override it when they share work.</summary>
    public virtual void Gradients(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradientX, Span<T> gradientY)
    {
        GradientX(x, y, gradientX);
        GradientY(x, y, gradientY);
    }

    /// <summary>The value at a point. The scratch has the length of x and y together.</summary>
    public abstract double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch);
}
