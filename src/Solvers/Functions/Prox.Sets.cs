namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>The zero function: free variables with no cost.</summary>
    public static BoxSet<T> Zero<T>(int dimension)
        where T : unmanaged, IFloatingPointIeee754<T> => Box(dimension, T.NegativeInfinity, T.PositiveInfinity);

    /// <summary>The orthant x &gt;= 0.</summary>
    public static BoxSet<T> NonNegative<T>(int dimension)
        where T : unmanaged, IFloatingPointIeee754<T> => Box(dimension, T.Zero, T.PositiveInfinity);

    /// <summary>The set lower &lt;= x &lt;= upper. Bounds may be infinite.</summary>
    public static BoxSet<T> Box<T>(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
        where T : unmanaged, IFloatingPointIeee754<T> => new(Bounds<T>.Copy(lower.Length, lower, upper));

    /// <summary>The set with the same bounds on every variable.</summary>
    public static BoxSet<T> Box<T>(int dimension, T lower, T upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        return new(new(dimension, lower, upper));
    }

    /// <summary>The ball max |x[i]| &lt;= radius.</summary>
    public static BoxSet<T> MaxNormBall<T>(int dimension, T radius)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.NonNegative(radius);
        return Box(dimension, -radius, radius);
    }

    /// <summary>The probability simplex: x &gt;= 0, sum x = 1.</summary>
    public static SimplexSet<T> Simplex<T>(int dimension)
        where T : unmanaged, IFloatingPointIeee754<T> => Simplex(dimension, T.One);

    /// <summary>The simplex x &gt;= 0, sum x = radius.</summary>
    public static SimplexSet<T> Simplex<T>(int dimension, T radius)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        return new(dimension, dimension, radius);
    }

    /// <summary>A simplex over every <paramref name="blockLength"/> consecutive variables.</summary>
    public static SimplexSet<T> Simplices<T>(int dimension, int blockLength, T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => new(dimension, blockLength, radius);

    /// <summary>The ball sum |x| &lt;= radius.</summary>
    public static BlockSet<T> L1Ball<T>(int dimension, T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => L1Balls(dimension, Math.Max(dimension, 1), radius);

    /// <summary>An L1 ball over every <paramref name="blockLength"/> consecutive variables.</summary>
    public static BlockSet<T> L1Balls<T>(int dimension, int blockLength, T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => new L1BallSet<T>(dimension, blockLength, radius);

    /// <summary>The Euclidean ball |x| &lt;= radius.</summary>
    public static BlockSet<T> L2Ball<T>(int dimension, T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => L2Balls(dimension, Math.Max(dimension, 1), radius);

    /// <summary>A Euclidean ball over every <paramref name="blockLength"/> consecutive variables.</summary>
    public static BlockSet<T> L2Balls<T>(int dimension, int blockLength, T radius)
        where T : unmanaged, IFloatingPointIeee754<T> => new L2BallSet<T>(dimension, blockLength, radius);
}
