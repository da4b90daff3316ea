namespace HpcSaddle.Kernels;

public static partial class Projection
{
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
}
