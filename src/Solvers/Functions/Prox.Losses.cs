namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>weight max x[i].</summary>
    public static WeightedFunction<T> Max<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => Scale(Conjugate(Simplex<T>(dimension)), weight);

    /// <summary>weight times the sum of the <paramref name="count"/> largest entries.</summary>
    public static WeightedFunction<T> SumOfLargest<T>(int dimension, int count, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, dimension);
        return Scale(Conjugate(CappedSimplex(dimension, T.CreateTruncating(count), T.One)), weight);
    }

    /// <summary>weight sum max(0, 1 - labels[i] x[i])^2, for labels of +1 or -1.</summary>
    public static MarginLoss<T> SquaredHinge<T>(ReadOnlySpan<T> labels, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new SquaredHingePenalty<T>(labels, weight);

    /// <summary>weight sum max(level x, (level - 1) x), for a level from 0 to 1 and residuals x: targets less predictions.</summary>
    public static WeightedFunction<T> Quantile<T>(int dimension, T weight, T level)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(level);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(level, T.One);
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);

        // Its slopes fill a box. As that box's conjugate it keeps every digit of a small level.
        return Scale(Conjugate(Box(dimension, level - T.One, level)), weight);
    }

    /// <summary>weight sum |x[i + 1] - x[i]|.</summary>
    public static WeightedFunction<T> TotalVariation<T>(int dimension, T weight)
        where T : unmanaged, IFloatingPointIeee754<T> => new TotalVariationPenalty<T>(dimension, weight);

    /// <summary>
    /// weight |matrix x - targets|^2 / 2, with a copy of the matrix. A prox takes one sparse factorisation if its step differs from
    /// the last call's, so solvers that run at the same time are faster with a function each.
    /// </summary>
    public static WeightedFunction<T> LeastSquares<T>(CsrMatrix<T> matrix, ReadOnlySpan<T> targets, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length(targets, matrix.Rows);
        Guard.Finite(targets);
        return new LeastSquaresPenalty<T>(matrix, targets, weight);
    }

    /// <summary>weight times the Euclidean distance to a set, whose updates carry over.</summary>
    public static WeightedFunction<T> Distance<T>(ProxFunction<T> set, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Membership.RequireSet(set);
        return new DistanceFunction<T>(set, weight);
    }

    /// <summary>
    /// The minimum over z of f(z) + |x - z|^2 / (2 width): f with its kinks rounded off. Of a set it is the squared distance over
    /// 2 width.
    /// </summary>
    public static ProxFunction<T> MoreauEnvelope<T>(ProxFunction<T> function, T width)
        where T : unmanaged, IFloatingPointIeee754<T> => Envelope(function, width);

    /// <summary><see cref="MoreauEnvelope"/> as a player's smooth cost, whose variables can then have other functions too.</summary>
    public static SmoothFunction<T> SmoothEnvelope<T>(ProxFunction<T> function, T width)
        where T : unmanaged, IFloatingPointIeee754<T> => new SmoothEnvelope<T>(Envelope(function, width));

    private static EnvelopeFunction<T> Envelope<T>(ProxFunction<T> function, T width)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(function);
        Guard.Positive(width);
        return new(function, width);
    }
}
