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
        static abstract T Of<T>(T sofar, T term)
            where T : INumber<T>;
    }

    /// <summary>result = (|A|'|y|, |A||x|).</summary>
    public static void SumTerms(this CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result) => Both<Sum>(matrix, z, result);

    /// <summary>The same with the largest term in place of the sum.</summary>
    public static void LargestTerms(this CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result) => Both<Largest>(matrix, z, result);

    /// <summary>ofRows += |factor A||x|, and unless y is empty, ofColumns += |factor A|'|y|.</summary>
    public static void AddTerms<T>(
        this StoredMatrix<T> matrix, T factor, ReadOnlySpan<T> x, Span<T> ofRows, ReadOnlySpan<T> y = default, Span<T> ofColumns = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        factor = T.Abs(factor);
        if (matrix is CsrMatrix<T> sparse)
        {
            Pass<T, Sum>(sparse, factor, x, y, ofColumns, ofRows);
            return;
        }

        var rows = new RowView<T>(matrix);
        for (int row = 0; row < matrix.Rows; row++)
        {
            ofRows[row] += factor * Reduction.DotOfSizes<T>(rows.Entries(row), x).To<T>();
            if (!y.IsEmpty)
            {
                Elementwise.AddSizes<T>(ofColumns, factor * T.Abs(y[row]), rows.Entries(row), ofColumns);
            }
        }
    }

    private static void Both<TJoin>(CsrMatrix<double> matrix, ReadOnlySpan<double> z, Span<double> result)
        where TJoin : IJoin
    {
        result.Clear();
        Pass<double, TJoin>(matrix, 1, z[..matrix.Columns], z[matrix.Columns..], result[..matrix.Columns], result[matrix.Columns..]);
    }

    [MethodImpl(Compile.Hot)]
    private static unsafe void Pass<T, TJoin>(CsrMatrix<T> matrix, T factor, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> ofColumns, Span<T> ofRows)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TJoin : IJoin
    {
        Guard.Length(x, matrix.Columns);
        Guard.Length<T>(ofRows, matrix.Rows);
        Guard.Length<T>(ofColumns, y.IsEmpty ? ofColumns.Length : matrix.Columns);
        fixed (int* starts = matrix.RowStarts, indices = matrix.ColumnIndices)
        fixed (T* values = matrix.Values, point = x, columns = ofColumns)
        {
            for (int row = 0; row < ofRows.Length; row++)
            {
                T weight = y.IsEmpty ? T.Zero : factor * T.Abs(y[row]), own = T.Zero;
                for (nint k = starts[row], end = starts[row + 1]; k < end; k++)
                {
                    T size = T.Abs(values[k]);
                    own = TJoin.Of(own, size * T.Abs(point[indices[k]]));
                    if (weight != T.Zero)
                    {
                        columns[indices[k]] = TJoin.Of(columns[indices[k]], size * weight);
                    }
                }

                ofRows[row] = TJoin.Of(ofRows[row], factor * own);
            }
        }
    }

    private readonly struct Sum : IJoin
    {
        public static T Of<T>(T sofar, T term)
            where T : INumber<T> => sofar + term;
    }

    private readonly struct Largest : IJoin
    {
        public static T Of<T>(T sofar, T term)
            where T : INumber<T> => T.MaxNative(sofar, term);
    }
}
