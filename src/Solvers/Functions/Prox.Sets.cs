namespace HpcSaddle.Solvers;

public static partial class Prox
{
    /// <summary>The zero function: free variables with no cost.</summary>
    public static BoxSet<T> Free<T>(int dimension)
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

    /// <summary>The set 0 &lt;= x &lt;= cap, sum x = radius.</summary>
    public static BoxWithEqualitySet<T> CappedSimplex<T>(int dimension, T radius, T cap)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        Guard.Fits(dimension, nameof(dimension));
        Guard.NonNegative(radius);
        Guard.NonNegative(cap);
        new BoxSlice<T> { Normal = T.One, Upper = cap, Level = radius }.Check(dimension, nameof(radius), null);
        return new(new T[dimension], [.. Enumerable.Repeat(cap, dimension)], [.. Enumerable.Repeat(T.One, dimension)], radius);
    }

    /// <summary>The set lower &lt;= x &lt;= upper, normal'x = level, which must not be empty.</summary>
    public static BoxWithEqualitySet<T> BoxWithEquality<T>(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, ReadOnlySpan<T> normal, T level)
        where T : unmanaged, IFloatingPointIeee754<T> => new(lower, upper, normal, level);

    /// <summary>The set normal'x &lt;= level.</summary>
    public static LinearSet<T> Halfspace<T>(ReadOnlySpan<T> normal, T level)
        where T : unmanaged, IFloatingPointIeee754<T> => new(normal, level, isHyperplane: false);

    /// <summary>The set normal'x = level.</summary>
    public static LinearSet<T> Hyperplane<T>(ReadOnlySpan<T> normal, T level)
        where T : unmanaged, IFloatingPointIeee754<T> => new(normal, level, isHyperplane: true);

    /// <summary>The set lower &lt;= normal'x &lt;= upper. Bounds may be infinite.</summary>
    public static ProxFunction<T> Hyperslab<T>(ReadOnlySpan<T> normal, T lower, T upper)
        where T : unmanaged, IFloatingPointIeee754<T> => new LinearSet<T>(normal, lower, upper);

    /// <summary>The cone |x| &lt;= t, where t is the first variable and x the rest.</summary>
    public static ProxFunction<T> SecondOrderCone<T>(int dimension)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(dimension);
        return new SecondOrderConeSet<T>(dimension, dimension, isRotated: false);
    }

    /// <summary>
    /// The set matrix x = rightHandSide. Rows may be redundant but not contradictory. A large <see cref="CsrMatrix{T}"/> gets a
    /// sparse factor of AA', unless its rows are nearly dependent. Any other factorisation is dense.
    /// </summary>
    public static AffineSet<T> Affine<T>(LinearOperator<T> matrix, ReadOnlySpan<T> rightHandSide)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length(rightHandSide, matrix.Rows);
        Guard.Fits(2L * matrix.Columns, nameof(matrix), "entries of scratch");
        if (matrix is CsrMatrix<T> { Rows: > 32 } sparse && (long)matrix.Rows * matrix.Columns > (1 << 14) + (16L * sparse.EntryCount)
            && SparseEquations<T>.TryCreate(sparse) is { } equations)
        {
            equations.UpdateRightHandSide(rightHandSide);
            return new(matrix.Columns, equations);
        }

        Guard.Fits((matrix.Rows + 1L) * matrix.Columns, nameof(matrix), "entries in dense form");
        var dense = new DenseMatrix<T>(matrix.Rows, matrix.Columns);
        T[] unit = new T[matrix.Rows];
        for (int row = 0; row < unit.Length; row++)
        {
            unit[row] = T.One;
            matrix.MultiplyTransposed(unit, dense.WritableValues.Slice(row * matrix.Columns, matrix.Columns));
            unit[row] = T.Zero;
        }

        return new(new(dense.AsSpan2D(), rightHandSide));
    }
}
