namespace HpcSaddle.Solvers;

/// <summary>
/// The sparse factor of [D1, A'; A, -D2], in double, where A is some columns of stacked matrices and D1 and D2 are positive
/// diagonals. It follows their values without allocating, and factors in slices, so it can pause.
/// </summary>
internal sealed class QuasiDefinite<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long Slice = 1 << 20;

    // A factor may cost this much for each entry of A, beyond what a dense one of about a thousand rows does. With more fill
    // than that, products are the cheaper way.
    private const double BytesPerEntry = 400, WorkPerEntry = 2000, FreeBytes = 32 << 20, FreeWork = 2e8;

    private readonly LinearOperator<T>[] _matrices;
    private readonly Range _columns;
    private readonly SolveContext _context;
    private readonly LdlNumeric<double> _numeric;
    private readonly double[] _entries, _diagonal, _vector;
    private readonly int[] _starts;
    private readonly int _width;

    private QuasiDefinite(LinearOperator<T>[] matrices, Range columns, int[] starts, LdlPattern pattern, SolveContext context)
    {
        (_matrices, _columns, _starts, _context) = (matrices, columns, starts, context);
        _width = columns.End.Value - columns.Start.Value;
        bool[] negative = new bool[pattern.Size];
        negative.AsSpan(_width).Fill(true);
        _numeric = new(pattern, negative);
        _entries = new double[starts[^1]];
        _diagonal = new double[pattern.Size];
        _vector = new double[pattern.Size];
    }

    public LdlPattern Pattern => _numeric.Pattern;

    public bool IsReduced => _matrices.Length == 0;

    /// <summary>D1, to be written before <see cref="Begin"/>.</summary>
    public Span<double> UpperDiagonal => _diagonal.AsSpan(.._width);

    /// <summary>-D2, likewise.</summary>
    public Span<double> LowerDiagonal => _diagonal.AsSpan(_width..);

    /// <summary>The first part of the right-hand side, and after <see cref="Solve"/> of the solution.</summary>
    public Span<double> Upper => _vector.AsSpan(.._width);

    /// <summary>The second part.</summary>
    public Span<double> Lower => _vector.AsSpan(_width..);

    /// <summary>The entries of stacked matrices; infinite if one does not show them.</summary>
    public static double EntryCount(LinearOperator<T>[] matrices) => matrices.Sum(matrix =>
        matrix is CsrMatrix<T> or DenseMatrix<T> ? ((StoredMatrix<T>)matrix).EntryCount
        : matrix is IdentityOperator<T> ? matrix.Rows
        : double.PositiveInfinity);

    /// <summary>Null if a matrix does not show its entries, or the factor would pass its limits.</summary>
    public static QuasiDefinite<T>? TryCreate(LinearOperator<T>[] matrices, Range columns, SolveContext context)
    {
        double entries = EntryCount(matrices) + matrices.Sum(matrix => matrix.Rows) + columns.End.Value - columns.Start.Value;
        if (entries > Math.Min(context.Options.MaxFactorBytes / 24, Array.MaxLength / 10))
        {
            return null;
        }

        List<int> starts = [.. new int[columns.End.Value - columns.Start.Value + 1]], indices = [];
        foreach (LinearOperator<T> matrix in matrices)
        {
            for (int row = 0; row < matrix.Rows; row++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                (int first, int count) = Locate(matrix, row, columns);
                ReadOnlySpan<int> stored = matrix is CsrMatrix<T> sparse ? sparse.ColumnIndices[sparse.RowStarts[row]..] : default;
                for (int k = first; k < first + count; k++)
                {
                    indices.Add((stored.IsEmpty ? k : stored[k]) - columns.Start.Value);
                }

                starts.Add(indices.Count);
            }
        }

        return TryAnalyze(matrices, columns, [.. starts], CollectionsMarshal.AsSpan(indices), context);
    }

    /// <summary>The form with D1 eliminated, for a few long rows: the caller writes -A D1^-1 A' into each <see cref="Row"/>.</summary>
    public static QuasiDefinite<T>? TryCreateReduced(int rows, SolveContext context) => TryAnalyze(
        [],
        ..0,
        [.. Enumerable.Range(0, rows + 1).Select(row => row * (row + 1) / 2)],
        [.. Enumerable.Range(1, rows).SelectMany(length => Enumerable.Range(0, length))],
        context);

    /// <summary>The entries of a row of A. In the reduced form, those of the block's row up to its diagonal.</summary>
    public Span<double> Row(int row) => _entries.AsSpan(_starts[_width + row].._starts[_width + row + 1]);

    /// <summary>Takes in the matrices' present values. It gives up once the token is cancelled.</summary>
    public void Refresh()
    {
        int next = 0;
        foreach (LinearOperator<T> matrix in _matrices)
        {
            for (int row = 0; row < matrix.Rows && !_context.Cancellation.IsCancellationRequested; row++)
            {
                (int first, int count) = Locate(matrix, row, _columns);
                if (matrix is StoredMatrix<T> stored)
                {
                    Elementwise.Convert<T, double>(new RowView<T>(stored).Entries(row).Slice(first, count), Row(next++));
                }
                else
                {
                    Row(next++).Fill(1);
                }
            }
        }
    }

    /// <summary>Starts a factorisation. No pivot is below its diagonal entry but by rounding, and such a row is dropped.</summary>
    public void Begin() => _numeric.Begin(_entries, _diagonal, PivotRule.Drop(IsReduced ? 0 : 0.25));

    /// <summary>Finishes the factorisation that has begun, if it is not finished. False means a pause.</summary>
    public bool TryFactor()
    {
        while (!_numeric.Continue(Slice, _context.Team) && !_context.MustPause())
        {
        }

        return _numeric.IsFinished;
    }

    public void Solve() => _numeric.Solve(_vector, _context.Team);

    private static QuasiDefinite<T>? TryAnalyze(
        LinearOperator<T>[] matrices, Range columns, int[] starts, ReadOnlySpan<int> indices, SolveContext context)
    {
        double entries = starts.Length + indices.Length, work = FreeWork + (WorkPerEntry * entries);
        double bytes = Math.Min(context.Options.MaxFactorBytes - (8 * entries), FreeBytes + (BytesPerEntry * entries));
        var limits = new LdlLimits((long)bytes, work / LdlCost.DenseMultiplyAdd, (long)work);
        return LdlPattern.TryAnalyze(starts.Length - 1, starts, indices, limits, context.Cancellation) is { } pattern
            && pattern.FactorWork <= work
            ? new(matrices, columns, starts, pattern, context)
            : null;
    }

    /// <summary>Which of a row's entries lie in the columns. The identity's one entry has its column as its place.</summary>
    private static (int First, int Count) Locate(LinearOperator<T> matrix, int row, Range columns)
    {
        (int first, int end) = (columns.Start.Value, columns.End.Value);
        if (matrix is CsrMatrix<T> sparse)
        {
            ReadOnlySpan<int> indices = sparse.ColumnIndices[sparse.RowStarts[row]..sparse.RowStarts[row + 1]];
            (first, end) = (indices.BinarySearch(first), indices.BinarySearch(end));
            (first, end) = (Math.Max(first, ~first), Math.Max(end, ~end));
        }

        return matrix is IdentityOperator<T> ? (row, row >= first && row < end ? 1 : 0) : (first, end - first);
    }
}
