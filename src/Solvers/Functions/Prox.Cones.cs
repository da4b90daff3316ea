namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>The cone |x| &lt;= t over every <paramref name="blockLength"/> consecutive variables (t, x).</summary>
    public static ProxFunction<T> SecondOrderCones<T>(int dimension, int blockLength)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Blocks(dimension, blockLength);
        return new SecondOrderConeSet<T>(dimension, blockLength, isRotated: false);
    }

    /// <summary>
    /// The cone |x|^2 &lt;= 2 u v, u &gt;= 0, v &gt;= 0 over every <paramref name="blockLength"/> consecutive variables (u, v, x).
    /// </summary>
    public static ProxFunction<T> RotatedSecondOrderCones<T>(int dimension, int blockLength)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockLength, 2);
        Guard.Blocks(dimension, blockLength);
        return new SecondOrderConeSet<T>(dimension, blockLength, isRotated: true);
    }

    /// <summary>The closure of y exp(x / y) &lt;= z, y &gt; 0 over (x, y, z), or <paramref name="count"/> of them one after another.</summary>
    public static ProxFunction<T> ExponentialCone<T>(int count = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return new ExponentialConeSet<T>(Guard.Fits(3L * count, nameof(count)));
    }

    /// <summary>
    /// The symmetric positive semidefinite matrices of an order, or <paramref name="count"/> of them one after another. Each is
    /// stored whole and row by row, in order^2 variables.
    /// </summary>
    public static ProxFunction<T> SemidefiniteCone<T>(int order, int count = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int blockLength = Guard.Fits((long)order * order, nameof(order));
        return new SemidefiniteConeSet<T>(Guard.Fits((long)blockLength * count, nameof(count)), order);
    }

    /// <summary>
    /// Weight times the sum of the singular values of a matrix, stored row by row. Its <see cref="Conjugate"/> is the ball of the
    /// spectral norm whose radius is the weight.
    /// </summary>
    public static WeightedFunction<T> NuclearNorm<T>(int rows, int columns, T weight)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(rows);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        return new NuclearNormPenalty<T>(Guard.Fits((long)rows * columns, nameof(rows)), rows, weight);
    }
}
