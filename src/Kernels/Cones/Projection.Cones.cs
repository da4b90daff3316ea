namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// <see cref="SecondOrderCone"/> on every <paramref name="blockLength"/> consecutive entries. NaN stays in its own block.
    /// </summary>
    public static void SecondOrderCones<T>(ReadOnlySpan<T> point, int blockLength, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Batch.Run(new SecondOrderBlocks<T>(isRotated: false), point, blockLength, destination, team);

    /// <summary>
    /// Projects every <paramref name="blockLength"/> consecutive entries (u, v, x) onto { |x|^2 &lt;= 2 u v, u &gt;= 0, v &gt;= 0 },
    /// in two passes. NaN or infinity makes its own block NaN.
    /// </summary>
    public static void RotatedSecondOrderCones<T>(ReadOnlySpan<T> point, int blockLength, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(blockLength, 2);
        Batch.Run(new SecondOrderBlocks<T>(isRotated: true), point, blockLength, destination, team);
    }

    /// <summary>
    /// Projects every three entries (x, y, z) onto the closure of { y exp(x / y) &lt;= z, y &gt; 0 }, by a bracketed root search.
    /// NaN or infinity makes its own three entries NaN.
    /// </summary>
    public static void ExponentialCone<T>(ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (point.Length % 3 != 0)
        {
            Guard.Throw(nameof(point), FormattableString.Invariant($"has {point.Length} entries where a multiple of 3 is needed"));
        }

        Batch.Run(new ExponentialBlocks<T>(isPolar: false), point, 3, destination, team);
    }

    /// <summary>
    /// Projects each <paramref name="order"/> by <paramref name="order"/> matrix, stored whole and row by row, onto the symmetric
    /// positive semidefinite ones. The point need not be symmetric. NaN or infinity makes its own matrix NaN. The scratch needs
    /// twice as many entries as the point.
    /// </summary>
    public static void SemidefiniteCone<T>(ReadOnlySpan<T> point, int order, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        int blockLength = Guard.Fits((long)order * order, nameof(order));
        if (point.Length % blockLength != 0)
        {
            Guard.Throw(nameof(order), FormattableString.Invariant($"is {order} but its square must divide the length, {point.Length}"));
        }

        Guard.AtLeast<T>(scratch, 2L * point.Length);
        Guard.Scratch(scratch, point, destination);
        Batch.Run(new SemidefiniteBlocks<T>(order, scratch), point, blockLength, destination, team);
    }

    /// <summary>What <see cref="ExponentialCone"/> removes. Unlike a difference, it is in the polar to its own rounding.</summary>
    internal static void PolarExponentialCone<T>(ReadOnlySpan<T> point, Span<T> destination, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Batch.Run(new ExponentialBlocks<T>(isPolar: true), point, 3, destination, team);
}
