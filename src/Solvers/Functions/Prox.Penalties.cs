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
        penalty.UpdateEntryWeights(weights);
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

    /// <summary>weight times the sum of the Euclidean norms of every <paramref name="blockLength"/> consecutive variables.</summary>
    public static WeightedFunction<T> GroupL2<T>(int dimension, int blockLength, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new GroupL2Penalty<T>(dimension, blockLength, weight);

    /// <summary>weight max |x[i]|.</summary>
    public static WeightedFunction<T> MaxNorm<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new MaxNormPenalty<T>(dimension, weight);

    /// <summary>weight sum max(0, 1 - labels[i] x[i]), for labels of +1 or -1.</summary>
    public static MarginLoss<T> Hinge<T>(ReadOnlySpan<T> labels, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new HingePenalty<T>(labels, weight);

    /// <summary>weight sum log(1 + exp(-labels[i] x[i])), for labels of +1 or -1.</summary>
    public static MarginLoss<T> Logistic<T>(ReadOnlySpan<T> labels, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new LogisticPenalty<T>(labels, weight);

    /// <summary>weight times the sum of x^2 / 2 where |x| &lt;= width and of width (|x| - width / 2) beyond.</summary>
    public static WeightedFunction<T> Huber<T>(int dimension, T weight, T width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Positive(width);
        return new HuberPenalty<T>(dimension, weight, width);
    }

    /// <summary>-weight sum log x.</summary>
    public static WeightedFunction<T> LogBarrier<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new PoissonPenalty<T>(dimension, weight, slope: T.Zero, counts: []);

    /// <summary>linear'x on lower &lt;= x &lt;= upper. Leave out both bounds for free variables.</summary>
    public static DiagonalQuadraticFunction<T> Linear<T>(ReadOnlySpan<T> linear, ReadOnlySpan<T> lower = default, ReadOnlySpan<T> upper = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var function = new DiagonalQuadraticFunction<T>(linear);
        if (!lower.IsEmpty || !upper.IsEmpty)
        {
            function.UpdateBounds(lower, upper);
        }

        return function;
    }

    /// <summary>
    /// The sum of diagonal[i] x[i]^2 / 2 + linear'x on lower &lt;= x &lt;= upper. Leave out both bounds for free variables.
    /// </summary>
    public static DiagonalQuadraticFunction<T> DiagonalQuadratic<T>(
        ReadOnlySpan<T> diagonal, ReadOnlySpan<T> linear, ReadOnlySpan<T> lower = default, ReadOnlySpan<T> upper = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        DiagonalQuadraticFunction<T> function = Linear(linear, lower, upper);
        function.UpdateDiagonal(diagonal);
        return function;
    }
}
