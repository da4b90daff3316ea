namespace HpcSaddle.Solvers;

/// <summary>
/// The one rule for balancing a dual step against a primal one. Both parts take about as long to arrive when the weight is
/// the ratio of the distances that they have to go, and the distances that they have just gone are the best guess at that.
/// </summary>
internal static class Weight
{
    /// <summary>The weight, moved a share of the way in logarithms to the ratio, and by at most a factor.</summary>
    /// <param name="weight">The present weight.</param>
    /// <param name="ratio">The dual part's travel over the primal part's. NaN leaves the weight as it is.</param>
    /// <param name="gain">The share of the way.</param>
    /// <param name="largestChange">The largest factor.</param>
    /// <param name="blindChange">The factor when one part stood still: the other may take longer steps, but not how much longer.</param>
    public static double Follow(double weight, double ratio, double gain = 0.5, double largestChange = double.MaxValue, double blindChange = 1) =>
        weight * (double.IsNaN(ratio) ? 1
            : ratio == 0 ? 1 / blindChange
            : double.IsInfinity(ratio) ? blindChange
            : Math.Clamp(Math.Pow(ratio / weight, gain), 1 / largestChange, largestChange));

    /// <summary>
    /// The ratio of two parts' travels. One part's rounding drives the other in proportion to the weight, which confirms any
    /// weight at all. Then the best one is that which gives both the same relative noise. A ratio within the factor
    /// <paramref name="echo"/> of the weight may be such a confirmation.
    /// </summary>
    public static double Ratio<T>(
        double weight, (double Move, double Size) primal, (double Move, double Size) dual, double epsilons = 100, double echo = 10)
    {
        double ratio = dual.Move / primal.Move, noise = epsilons * Precision.Epsilon<T>();
        bool isNoise = primal.Move < noise * primal.Size || dual.Move < noise * dual.Size;
        return isNoise && !(ratio > echo * weight || ratio < weight / echo) ? dual.Size / primal.Size : ratio;
    }

    /// <summary>A move within rounding of the size says nothing, and counts as none.</summary>
    public static double Travel<T>(double move, double size) => move > 16 * Precision.Epsilon<T>() * size ? move : 0;
}
