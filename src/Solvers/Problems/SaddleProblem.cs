namespace HpcSaddle.Solvers;

/// <summary>
/// min over x, max over y of (the minimizer's costs at x) + coupling(x, y) - (the maximizer's costs at y), subject to
/// each player's constraints. It refers to its parts and copies none of them.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed partial class SaddleProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Joins two players by a coupling of matching dimensions.</summary>
    public SaddleProblem(Player<T> minimizer, Player<T> maximizer, Coupling<T> coupling)
    {
        ArgumentNullException.ThrowIfNull(minimizer);
        ArgumentNullException.ThrowIfNull(maximizer);
        ArgumentNullException.ThrowIfNull(coupling);
        if (coupling.XDimension != minimizer.Dimension || coupling.YDimension != maximizer.Dimension)
        {
            Guard.Throw(nameof(coupling), $"takes {coupling.XDimension} entries of x and {coupling.YDimension} of y, "
                + $"but the minimizer has {minimizer.Dimension} variables and the maximizer {maximizer.Dimension}");
        }

        long own = (long)minimizer.Dimension + minimizer.MultiplierCount;
        Guard.Fits(own, nameof(minimizer), "variables and multipliers");
        Guard.Fits(own + maximizer.Dimension + maximizer.MultiplierCount, nameof(maximizer), "variables and multipliers with the minimizer's");
        (Minimizer, Maximizer, Coupling) = (minimizer, maximizer, coupling);
        X = ..minimizer.Dimension;
        Y = X.End..(X.End.Value + maximizer.Dimension);
        XMultipliers = Y.End..(Y.End.Value + minimizer.MultiplierCount);
        YMultipliers = XMultipliers.End..(XMultipliers.End.Value + maximizer.MultiplierCount);
        IsAffine = Bilinear is not null
            && minimizer.Smooth is null or QuadraticFunction<T> && maximizer.Smooth is null or QuadraticFunction<T>;
    }

    /// <summary>Minimises one player's costs under its constraints. There is no opponent, so y is empty.</summary>
    public SaddleProblem(Player<T> minimizer)
        : this(minimizer, new(), NoCoupling(minimizer))
    {
    }

    /// <summary>The player who chooses x.</summary>
    public Player<T> Minimizer { get; }

    /// <summary>The player who chooses y.</summary>
    public Player<T> Maximizer { get; }

    /// <summary>The term that joins them.</summary>
    public Coupling<T> Coupling { get; }

    // Methods, certifiers and the driver exchange one vector, z = (x, y, x's multipliers, y's multipliers).
    internal Range X { get; }

    internal Range Y { get; }

    internal Range XMultipliers { get; }

    internal Range YMultipliers { get; }

    internal Range Variables => ..Y.End;

    internal Range Multipliers => Y.End..YMultipliers.End;

    internal int Length => YMultipliers.End.Value;

    internal bool HasConstraints => Minimizer.ConstraintSpan.Length + Maximizer.ConstraintSpan.Length > 0;

    /// <summary>R, the part of the problem that is reached through a prox, over all of z.</summary>
    internal SeparableSum<T> Costs => field ??= new([Minimizer.Function, Maximizer.Function, Minimizer.Prices, Maximizer.Prices]);

    /// <summary>K when the coupling is y'Kx, otherwise null.</summary>
    internal LinearOperator<T>? Bilinear => (Coupling as BilinearCoupling<T>)?.Matrix;

    /// <summary>Whether every gradient is a known matrix times z, plus a constant. In a share, whether that holds of the whole.</summary>
    internal bool IsAffine { get; init; }

    private static BilinearCoupling<T> NoCoupling(Player<T> minimizer)
    {
        ArgumentNullException.ThrowIfNull(minimizer);
        return new(new DenseMatrix<T>(0, minimizer.Dimension, []));
    }
}
