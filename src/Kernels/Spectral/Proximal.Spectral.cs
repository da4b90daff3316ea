namespace HpcSaddle.Kernels;

public static partial class Proximal
{
    /// <summary>
    /// The prox of weight times the sum of the singular values of a matrix, stored row by row: each falls by the weight, as far
    /// as 0. NaN or infinity anywhere makes every entry NaN. The scratch needs three times as many entries as the point.
    /// </summary>
    public static void NuclearNorm<T>(ReadOnlySpan<T> point, int rows, T weight, Span<T> destination, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Blocks(point.Length, rows);
        Guard.NonNegative(weight);
        Guard.AtLeast<T>(scratch, 3L * point.Length);
        Guard.Scratch(scratch, point, destination);
        if (!point.IsEmpty)
        {
            new SingularValues<T>(point, rows, scratch).Shrink(weight.ToDouble(), destination);
        }
    }
}
