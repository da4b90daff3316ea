namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>weight sum |x|.</summary>
    public static L1Penalty<T> L1<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new(dimension, weight);

    /// <summary>The sum of weights[i] |x[i]|.</summary>
    public static L1Penalty<T> L1<T>(ReadOnlySpan<T> weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        L1Penalty<T> penalty = L1(weights.Length, T.One);
        penalty.UpdateWeights(weights);
        return penalty;
    }

    /// <summary>weight sum |x| on lower &lt;= x &lt;= upper.</summary>
    public static L1Penalty<T> L1InBox<T>(T weight, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        L1Penalty<T> penalty = L1(lower.Length, weight);
        penalty.UpdateBounds(lower, upper);
        return penalty;
    }

    /// <summary>weight sum |x|, with the same bounds on every variable.</summary>
    public static L1Penalty<T> L1InBox<T>(int dimension, T weight, T lower, T upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        L1Penalty<T> penalty = L1(dimension, weight);
        penalty.UpdateBounds(lower, upper);
        return penalty;
    }

    /// <summary>weight sum |x| + squaredWeight |x|^2 / 2.</summary>
    public static L1Penalty<T> ElasticNet<T>(int dimension, T weight, T squaredWeight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        L1Penalty<T> penalty = L1(dimension, weight);
        penalty.UpdateSquaredWeight(squaredWeight);
        return penalty;
    }

    /// <summary>weight |x|^2 / 2.</summary>
    public static WeightedFunction<T> SquaredL2<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new SquaredL2Penalty<T>(dimension, weight);

    /// <summary>weight |x|, the Euclidean norm.</summary>
    public static WeightedFunction<T> L2Norm<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => GroupL2(dimension, Math.Max(dimension, 1), weight);

    /// <summary>weight times the sum of the Euclidean norms of every <paramref name="groupLength"/> consecutive variables.</summary>
    public static WeightedFunction<T> GroupL2<T>(int dimension, int groupLength, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new GroupL2Penalty<T>(dimension, groupLength, weight);

    /// <summary>weight max |x[i]|.</summary>
    public static WeightedFunction<T> MaxNorm<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new MaxNormPenalty<T>(dimension, weight);
}
