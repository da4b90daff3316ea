using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Diagonal scalings R and C that even out the entries of RAC, which first-order methods need.</summary>
public static class Equilibration
{
    private const int GeometricPasses = 4, RuizPasses = 2;

    private enum Measure
    {
        GeometricMean,
        Largest,
        Sum,
    }

    /// <summary>
    /// Finds positive scales for which |RAC| is at most 1. An empty row or column gets the scale 1. It makes up to
    /// four geometric-mean passes over the entries, two of Ruiz's and one of Pock and Chambolle's, and allocates nothing.
    /// </summary>
    /// <param name="matrix">A, which is not changed.</param>
    /// <param name="rowScales">Receives the diagonal of R.</param>
    /// <param name="columnScales">Receives the diagonal of C.</param>
    /// <param name="scratch">At least twice as many entries as A has columns.</param>
    /// <param name="cancellationToken">Stops the work early, leaving scales that are of no use.</param>
    public static void Compute<T>(
        CsrMatrix<T> matrix, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length<double>(rowScales, matrix.Rows);
        Guard.Length<double>(columnScales, matrix.Columns);
        Guard.AtLeast<double>(scratch, 2L * matrix.Columns);
        Guard.Separate<double>(rowScales, columnScales);
        Guard.Separate<double>(scratch, rowScales);
        Guard.Separate<double>(scratch, columnScales);
        rowScales.Fill(1);
        columnScales.Fill(1);
        Even(matrix, rowScales, columnScales, scratch, cancellationToken);
        Bound(matrix, rowScales, columnScales, scratch, cancellationToken);
    }

    /// <summary>Brings the entries' sizes together. A scale of 0 leaves its row or column out, and stays 0.</summary>
    internal static void Even<T>(CsrMatrix<T> matrix, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int pass = 0; pass < GeometricPasses && Pass(matrix, Measure.GeometricMean, rowScales, columnScales, scratch, cancellation); pass++)
        {
        }

        for (int pass = 0; pass < RuizPasses && Pass(matrix, Measure.Largest, rowScales, columnScales, scratch, cancellation); pass++)
        {
        }
    }

    /// <summary>The pass of Pock and Chambolle, after which the norm is at most 1.</summary>
    internal static void Bound<T>(CsrMatrix<T> matrix, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T> => Pass(matrix, Measure.Sum, rowScales, columnScales, scratch, cancellation);

    /// <summary>Divides every row and column at once by the root of its measure. Says whether any changed by much.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool Pass<T>(
        CsrMatrix<T> matrix, Measure measure, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<int> starts = matrix.RowStarts, indices = matrix.ColumnIndices;
        ReadOnlySpan<T> values = matrix.Values;
        Span<double> large = scratch[..columnScales.Length], small = scratch.Slice(large.Length, measure == Measure.GeometricMean ? large.Length : 0);
        large.Clear();
        small.Fill(double.PositiveInfinity);
        bool changed = false;
        for (int row = 0; row < rowScales.Length && !cancellation.IsCancellationRequested; row++)
        {
            double scale = rowScales[row], rowLarge = 0, rowSmall = double.PositiveInfinity;
            for (int k = starts[row], end = scale == 0 ? k : starts[row + 1]; k < end; k++)
            {
                int column = indices[k];
                double size = Math.Abs(values[k].ToDouble()) * scale * columnScales[column];
                if (measure == Measure.Sum)
                {
                    rowLarge += size;
                    large[column] += size;
                    continue;
                }

                rowLarge = double.MaxNative(rowLarge, size);
                large[column] = double.MaxNative(large[column], size);
                if (measure == Measure.GeometricMean && size > 0)
                {
                    rowSmall = double.MinNative(rowSmall, size);
                    small[column] = double.MinNative(small[column], size);
                }
            }

            changed |= Divide(ref rowScales[row], measure, rowLarge, rowSmall);
        }

        for (int column = 0; column < columnScales.Length; column++)
        {
            changed |= Divide(ref columnScales[column], measure, large[column], small.IsEmpty ? 0 : small[column]);
        }

        return changed;
    }

    [MethodImpl(Compile.Inline)]
    private static bool Divide(ref double scale, Measure measure, double large, double small)
    {
        if (large == 0)
        {
            return false;
        }

        double size = measure == Measure.GeometricMean ? Math.Sqrt(large) * Math.Sqrt(small) : large;
        scale /= Math.Sqrt(size);
        return size is < 0.95 or > 1.05;
    }
}
