namespace HpcSaddle.Kernels;

public static partial class Projection
{
    /// <summary>
    /// Projects onto { x &gt;= 0, sum x = radius }: destination[i] = max(point[i] - t, 0). It takes two or three passes, plus a
    /// few over the entries that remain candidates. NaN or plus infinity anywhere makes every entry NaN; minus infinity gives 0.
    /// The scratch needs as many entries as the point.
    /// </summary>
    public static void Simplex<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T threshold = T.NaN;
        Simplex(point, radius, destination, scratch, ref threshold, team);
    }

    /// <summary>
    /// The same projection, starting from a guess of t and leaving t in <paramref name="threshold"/>. The threshold of a
    /// nearby point saves passes. Any guess, NaN included, gives the same result up to rounding.
    /// </summary>
    public static void Simplex<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, ref T threshold, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        threshold = Thresholding<T, Signed>.Project(point, radius, destination, scratch, threshold, team);
    }

    /// <summary>
    /// Projects onto { sum |x| &lt;= radius }: destination[i] = sign(point[i]) max(|point[i]| - t, 0), at the cost of a simplex
    /// projection. NaN or infinity anywhere makes every entry NaN. The scratch needs as many entries as the point.
    /// </summary>
    public static void L1Ball<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch, WorkerTeam? team = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        CheckThresholding(point, radius, destination, scratch);
        Thresholding<T, Absolute>.Project(point, radius, destination, scratch, T.NaN, team);
    }

    [MethodImpl(Compile.Inline)]
    private static void CheckThresholding<T>(ReadOnlySpan<T> point, T radius, Span<T> destination, Span<T> scratch)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Guard.Elementwise(point, destination);
        Guard.Scratch(scratch, point, destination);
        Guard.NonNegative(radius);
    }
}
