using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The sizes of the terms of a matrix's products, which say how much of a result may be cancellation. A vector z is (x, y),
/// with an entry for each column and then for each row, and a result holds those of A'y and then those of Ax.
/// </summary>
internal static class Terms
{
    private interface IJoin
    {
        static abstract double Of(double sofar, double term);
    }

    /// <summary>result = (|A|'|y|, |A||x|).</summary>
    public static void SumTerms(this CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result) => Both<Sum>(matrix, z, result);

    /// <summary>The same with the largest term in place of the sum.</summary>
    public static void LargestTerms(this CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result) => Both<Largest>(matrix, z, result);

    /// <summary>sums += |A||x|.</summary>
    public static void AddTerms(this CsrMatrix<double> matrix, ReadOnlySpan<double> x, Span<double> sums) => Pass<Sum>(matrix, x, default, default, sums);

    private static void Both<TJoin>(CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result)
        where TJoin : IJoin
    {
        result.Clear();
        Pass<TJoin>(matrix, z[..matrix.Columns], z[matrix.Columns..], result[..matrix.Columns], result[matrix.Columns..]);
    }

    [MethodImpl(Compile.Hot)]
    private static unsafe void Pass<TJoin>(CsrMatrix<double> matrix, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> ofColumns, Span<double> ofRows)
        where TJoin : IJoin
    {
        Guard.Length(x, matrix.Columns);
        Guard.Length<double>(ofRows, matrix.Rows);
        Guard.Length<double>(ofColumns, y.IsEmpty ? ofColumns.Length : matrix.Columns);
        fixed (int* starts = matrix.RowStarts, indices = matrix.ColumnIndices)
        fixed (double* values = matrix.Values, point = x, columns = ofColumns)
        {
            for (int row = 0; row < ofRows.Length; row++)
            {
                double weight = y.IsEmpty ? 0 : Math.Abs(y[row]), own = ofRows[row];
                for (nint k = starts[row], end = starts[row + 1]; k < end; k++)
                {
                    double size = Math.Abs(values[k]);
                    own = TJoin.Of(own, size * Math.Abs(point[indices[k]]));
                    if (weight != 0)
                    {
                        columns[indices[k]] = TJoin.Of(columns[indices[k]], size * weight);
                    }
                }

                ofRows[row] = own;
            }
        }
    }

    private readonly struct Sum : IJoin
    {
        public static double Of(double sofar, double term) => sofar + term;
    }

    private readonly struct Largest : IJoin
    {
        public static double Of(double sofar, double term) => double.MaxNative(sofar, term);
    }
}
