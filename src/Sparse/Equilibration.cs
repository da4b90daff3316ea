using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Diagonal scalings R and C that even out the entries of RAC, which first-order methods need.</summary>
public static class Equilibration
{
    /// <summary>A row or column whose scaled sizes sum to less is nothing but dust, and counts as empty. That only shortens its step.</summary>
    internal const double LeastSum = 1e-10;

    private const int GeometricPasses = 4, RuizPasses = 2;

    // An entry this far below the largest of its row and of its column is taken for the residue of someone's rounding.
    private const double Dust = 1e-13;

    /// <summary>The size of a row or column, in eight bytes. It starts as the default value, and is 0 without entries.</summary>
    private interface IMeasure
    {
        double Value { get; }

        /// <summary>Completes the measures of lines that run across the processes.</summary>
        static abstract void Join(Span<double> measures, Spread entries);

        void Add(double size);
    }

    /// <summary>
    /// Finds positive scales for which |RAC| is at most 1. An empty row or column gets the scale 1. It makes a few
    /// passes over the entries, and allocates nothing.
    /// </summary>
    /// <param name="matrix">A, which is not changed.</param>
    /// <param name="rowScales">Receives the diagonal of R.</param>
    /// <param name="columnScales">Receives the diagonal of C.</param>
    /// <param name="scratch">At least as many entries as A has columns.</param>
    /// <param name="cancellationToken">Stops the work early, leaving scales that are of no use.</param>
    public static void Compute<T>(
        CsrMatrix<T> matrix, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellationToken = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        Guard.Length<double>(rowScales, matrix.Rows);
        Guard.Length<double>(columnScales, matrix.Columns);
        Guard.AtLeast<double>(scratch, matrix.Columns);
        Guard.Separate<double>(rowScales, columnScales);
        Guard.Separate<double>(scratch, rowScales);
        Guard.Separate<double>(scratch, columnScales);
        rowScales.Fill(1);
        columnScales.Fill(1);
        Even(matrix, default, rowScales, columnScales, scratch, cancellationToken);
        Bound(matrix, default, rowScales, columnScales, scratch, cancellationToken);
    }

    /// <summary>
    /// Brings the entries' sizes together. A scale of 0 leaves its row or column out, and stays 0. If the columns are split, the
    /// scratch needs an entry for each row too.
    /// </summary>
    internal static void Even<T>(
        CsrMatrix<T> matrix, MatrixSpread spread, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // Dust would drag the geometric means down. It shows once the largest entries are near 1.
        double dust = HasWideRange(matrix.Values, spread) ? Dust : 0;
        for (int pass = 0; pass < RuizPasses && dust > 0; pass++)
        {
            Pass<T, Largest>(matrix, spread, rowScales, columnScales, scratch, cancellation);
        }

        bool changed = true;
        for (int pass = 0; pass < GeometricPasses && changed && !cancellation.IsCancellationRequested; pass++)
        {
            changed = Pass<T, GeometricMean>(matrix, spread, rowScales, columnScales, scratch, cancellation, dust);
        }

        changed = true;
        for (int pass = 0; pass < RuizPasses && changed && !cancellation.IsCancellationRequested; pass++)
        {
            changed = Pass<T, Largest>(matrix, spread, rowScales, columnScales, scratch, cancellation);
        }
    }

    /// <summary>The pass of Pock and Chambolle, after which the norm is at most 1.</summary>
    internal static void Bound<T>(
        CsrMatrix<T> matrix, MatrixSpread spread, Span<double> rowScales, Span<double> columnScales, Span<double> scratch, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T> => Pass<T, Total>(matrix, spread, rowScales, columnScales, scratch, cancellation);

    /// <summary>Divides every row and column at once by the root of its measure. Says whether any changed by much.</summary>
    [MethodImpl(Compile.Hot)]
    private static bool Pass<T, TMeasure>(
        CsrMatrix<T> matrix,
        MatrixSpread spread,
        Span<double> rowScales,
        Span<double> columnScales,
        Span<double> scratch,
        CancellationToken cancellation,
        double dust = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TMeasure : unmanaged, IMeasure
    {
        ReadOnlySpan<int> starts = matrix.RowStarts;
        Span<double> columnSizes = scratch[..columnScales.Length];
        Span<double> rowSizes = scratch.Slice(columnScales.Length, spread.Columns.IsSplit ? rowScales.Length : 0);
        Span<TMeasure> ofColumns = MemoryMarshal.Cast<double, TMeasure>(columnSizes), ofRows = MemoryMarshal.Cast<double, TMeasure>(rowSizes);
        ofColumns.Clear();
        bool changed = false;
        for (int row = 0; row < rowScales.Length && !cancellation.IsCancellationRequested; row++)
        {
            double scale = rowScales[row];
            ReadOnlySpan<int> columns = matrix.ColumnIndices.Slice(starts[row], scale == 0 ? 0 : starts[row + 1] - starts[row]);
            ReadOnlySpan<T> values = matrix.Values.Slice(starts[row], columns.Length);
            TMeasure ofRow = default;
            for (int k = 0; k < columns.Length; k++)
            {
                double size = Math.Abs(values[k].ToDouble()) * scale * columnScales[columns[k]];
                size = size < dust ? 0 : size;
                ofRow.Add(size);
                ofColumns[columns[k]].Add(size);
            }

            if (ofRows.IsEmpty)
            {
                changed |= Divide(ref rowScales[row], ofRow.Value);
            }
            else
            {
                ofRows[row] = ofRow;
            }
        }

        TMeasure.Join(columnSizes, spread.Rows);
        TMeasure.Join(rowSizes, spread.Columns);
        return spread.Any(changed | Divide<TMeasure>(columnScales, ofColumns) | Divide<TMeasure>(rowScales, ofRows));
    }

    [MethodImpl(Compile.Hot)]
    private static bool Divide<TMeasure>(Span<double> scales, ReadOnlySpan<TMeasure> measures)
        where TMeasure : unmanaged, IMeasure
    {
        bool changed = false;
        for (int i = 0; i < measures.Length; i++)
        {
            changed |= Divide(ref scales[i], measures[i].Value);
        }

        return changed;
    }

    [MethodImpl(Compile.Hot)]
    private static bool HasWideRange<T>(ReadOnlySpan<T> values, MatrixSpread spread)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T least = spread.Rows.Max(spread.Columns.Max(Reduction.MaxNorm(values))).To<T>() * Dust.To<T>();
        foreach (T value in values)
        {
            if (T.Abs(value) < least && value != T.Zero)
            {
                return spread.Any(true);
            }
        }

        return spread.Any(false);
    }

    [MethodImpl(Compile.Inline)]
    private static bool Divide(ref double scale, double size)
    {
        size = size > 0 ? size : 1;
        scale /= Math.Sqrt(size);
        return Math.Abs(size - 1) > 0.05;
    }

    private struct Total : IMeasure
    {
        private double _sum;

        public readonly double Value => _sum < LeastSum ? 0 : _sum;

        public static void Join(Span<double> measures, Spread entries) => entries.Sum(measures);

        [MethodImpl(Compile.Inline)]
        public void Add(double size) => _sum += size;
    }

    private struct Largest : IMeasure
    {
        public double Value { get; private set; }

        public static void Join(Span<double> measures, Spread entries) => entries.Max(measures);

        [MethodImpl(Compile.Inline)]
        public void Add(double size) => Value = double.MaxNative(Value, size);
    }

    /// <summary>
    /// The geometric mean of the largest and the smallest nonzero size. The high half of a double's bits is nearly its
    /// logarithm, which is all the precision that a scale needs, and lets both extremes share eight bytes.
    /// </summary>
    private struct GeometricMean : IMeasure
    {
        private uint _largest, _negatedSmallest;

        public readonly double Value
        {
            [MethodImpl(Compile.Inline)]
            get => BitConverter.UInt64BitsToDouble((ulong)(_largest + (0 - _negatedSmallest)) << 31);
        }

        /// <summary>Each half has a maximum of its own, so the halves travel as doubles, a batch at a time.</summary>
        public static void Join(Span<double> measures, Spread entries)
        {
            Span<double> batch = stackalloc double[entries.IsSplit ? 4096 : 0];
            for (Span<uint> halves = MemoryMarshal.Cast<double, uint>(measures); entries.IsSplit && !halves.IsEmpty; halves = halves[batch.Length..])
            {
                batch = batch[..Math.Min(batch.Length, halves.Length)];
                for (int i = 0; i < batch.Length; i++)
                {
                    batch[i] = halves[i];
                }

                entries.Max(batch);
                for (int i = 0; i < batch.Length; i++)
                {
                    halves[i] = (uint)batch[i];
                }
            }
        }

        [MethodImpl(Compile.Inline)]
        public void Add(double size)
        {
            uint logarithm = (uint)(BitConverter.DoubleToUInt64Bits(size) >> 32);
            _largest = uint.Max(_largest, logarithm);
            _negatedSmallest = uint.Max(_negatedSmallest, 0 - logarithm);
        }
    }
}
