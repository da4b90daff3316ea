namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>weight sum x log x, on x &gt;= 0.</summary>
    public static WeightedFunction<T> Entropy<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new EntropyPenalty<T>(dimension, new([]), weight);

    /// <summary>
    /// weight sum x log x on a simplex or a product of them, whose updates carry over. Mirror steps measure it by relative entropy.
    /// </summary>
    public static WeightedFunction<T> Entropy<T>(SimplexSet<T> simplex, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(simplex);
        return new SimplexEntropyPenalty<T>(simplex, new([]), weight);
    }

    /// <summary>weight sum (x log(x / reference) - x + reference) on x &gt;= 0, for a positive reference.</summary>
    public static WeightedFunction<T> KullbackLeibler<T>(ReadOnlySpan<T> reference, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new EntropyPenalty<T>(reference.Length, new(reference), weight);

    /// <summary>
    /// The same divergence on a simplex or a product of them, whose updates carry over. If the reference lies there too, it is
    /// weight sum x log(x / reference). Mirror steps measure it by relative entropy.
    /// </summary>
    public static WeightedFunction<T> KullbackLeibler<T>(SimplexSet<T> simplex, ReadOnlySpan<T> reference, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(simplex);
        Guard.Length(reference, simplex.Dimension);
        return new SimplexEntropyPenalty<T>(simplex, new(reference), weight);
    }

    /// <summary>The set x &gt;= 0, sum x = 1, sum x log(x / reference) &lt;= radius, for a positive reference that sums to 1.</summary>
    public static ProxFunction<T> KullbackLeiblerBall<T>(ReadOnlySpan<T> reference, T radius)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Positive(radius);
        return new DivergenceBallSet<T>(reference, radius);
    }

    /// <summary>weight log sum exp x.</summary>
    public static WeightedFunction<T> LogSumExp<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => Scale(Conjugate(Entropy(Simplex<T>(dimension), T.One)), weight);

    /// <summary>-sum weights[i] log x[i]. A weight of 0 leaves just x[i] &gt;= 0.</summary>
    public static WeightedFunction<T> LogBarrier<T>(ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(weights);
        return new PoissonPenalty<T>(weights.Length, T.One, slope: T.Zero, weights);
    }

    /// <summary>weight sum (x[i] - counts[i] log x[i]), on x &gt;= 0. A count may be 0.</summary>
    public static WeightedFunction<T> Poisson<T>(ReadOnlySpan<T> counts, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(counts);
        return new PoissonPenalty<T>(counts.Length, weight, slope: T.One, counts);
    }
}
