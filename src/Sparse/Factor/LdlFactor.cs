using HpcSaddle.Kernels;
using static System.FormattableString;

namespace HpcSaddle.Sparse;

/// <summary>
/// Solves A x = b by a sparse LDL' factorisation, for a symmetric A that is positive definite or quasi-definite:
/// [H, B'; B, -G] in any order of the rows, with H and G positive definite. The constructor orders and analyses the pattern.
/// After that, factoring and solving allocate nothing and give the same bits on any number of threads. An instance serves
/// one call at a time.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class LdlFactor<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxRefinements = 20;

    /// <summary>The work between looks for a failed pivot.</summary>
    private const long Slice = 1 << 22;

    /// <summary>Only its pattern is used, which never changes.</summary>
    private readonly CsrMatrix<T> _matrix;

    private readonly LdlNumeric<T> _numeric;
    private readonly bool[] _negativeRows;
    private readonly T[] _values, _rightHandSide, _residual, _trial;
    private LdlResult _result;

    /// <summary>Analyses a pattern. Call <see cref="Factor"/> next.</summary>
    /// <param name="matrix">
    /// A square matrix. Only the entries on and below the diagonal are read, and a diagonal entry that is not stored is 0.
    /// An upper triangle alone is refused.
    /// </param>
    /// <param name="negativeRows">For each row, whether it is in the negative block. Empty if there is none.</param>
    /// <param name="cancellation">Stops the analysis.</param>
    public LdlFactor(CsrMatrix<T> matrix, ReadOnlySpan<bool> negativeRows = default, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        int size = matrix.Rows;
        if (matrix.Columns != size)
        {
            Guard.Throw(nameof(matrix), Invariant($"has {size} rows and {matrix.Columns} columns but must be square"));
        }

        if (IsUpperTriangle(matrix))
        {
            Guard.Throw(nameof(matrix), "has entries above its diagonal and none below, but only the lower triangle is read. Pass its transpose");
        }

        Guard.Length(negativeRows, negativeRows.IsEmpty ? 0 : size);
        LdlPattern pattern = LdlPattern.TryAnalyze(size, matrix.RowStarts, matrix.ColumnIndices, LdlLimits.None, cancellation)
            ?? throw new ArgumentException("matrix has a factor with more entries than an array can hold.", nameof(matrix));
        _numeric = new(pattern, negativeRows);
        _matrix = matrix;
        _values = GC.AllocateUninitializedArray<T>(matrix.EntryCount);
        _negativeRows = negativeRows.ToArray();
        _rightHandSide = GC.AllocateUninitializedArray<T>(size);
        _residual = GC.AllocateUninitializedArray<T>(size);
        _trial = GC.AllocateUninitializedArray<T>(size);
    }

    /// <summary>The number of rows.</summary>
    public int Size => _matrix.Rows;

    /// <summary>The entries of L below its diagonal, and of D.</summary>
    public long EntryCount => _numeric.Pattern.Entries;

    /// <summary>What the next factorisation adds to each diagonal entry, or subtracts in a negative row. The default is 0.</summary>
    public double StaticRegularization
    {
        get;
        set
        {
            Guard.NonNegative(value, nameof(StaticRegularization));
            field = value;
        }
    }

    /// <summary>
    /// If positive, the least magnitude of a pivot in the next factorisation. One that is smaller or has the wrong sign is
    /// replaced by this, with the right sign, instead of ending the factorisation. The default is 0.
    /// </summary>
    public double DynamicRegularization
    {
        get;
        set
        {
            Guard.NonNegative(value, nameof(DynamicRegularization));
            field = value;
        }
    }

    /// <summary>Factors the matrix with these values. A singular or indefinite matrix is a result, not an exception.</summary>
    /// <param name="values">Finite values, in the order of the analysed matrix's <see cref="CsrMatrix{T}.Values"/>.</param>
    /// <param name="team">Threads for the large dense blocks.</param>
    public LdlResult Factor(ReadOnlySpan<T> values, WorkerTeam? team = null)
    {
        Guard.Length(values, _matrix.EntryCount);
        if (!double.IsFinite(Reduction.MaxNorm(values)))
        {
            Guard.Finite(values);
        }

        _result = default;
        values.CopyTo(_values);
        Span<T> shifts = StaticRegularization > 0 ? _trial : default;
        for (int row = 0; row < shifts.Length; row++)
        {
            shifts[row] = (_negativeRows.Length > 0 && _negativeRows[row] ? -StaticRegularization : StaticRegularization).To<T>();
        }

        // A pivot is what a long sum leaves of the diagonal entry, so below this share of that it is rounding error.
        double noise = (8 + Math.Sqrt(Size)) * Precision.Epsilon<T>();
        bool replaces = DynamicRegularization > 0;
        _numeric.Begin(values, shifts, replaces ? new(noise, DynamicRegularization, noise) : PivotRule.Drop(noise));
        while (!_numeric.Continue(Slice, team) && (replaces || _numeric.ReplacedCount == 0))
        {
        }

        double pivot = _numeric.FirstReplacedPivot;
        LdlStatus status = !double.IsFinite(pivot) ? LdlStatus.Overflow
            : replaces || _numeric.ReplacedCount == 0 ? LdlStatus.Factored
            : Math.Abs(pivot) <= _numeric.FirstReplacedLimit || T.IsSubnormal(pivot.To<T>()) ? LdlStatus.Singular
            : LdlStatus.NotDefinite;
        return _result = new(status, _numeric.FirstReplacedRow, pivot, replaces ? _numeric.ReplacedCount : 0);
    }

    /// <summary>
    /// Solves A x = b, and refines x against the matrix without its regularisation until the residual is rounding error or
    /// stops falling.
    /// </summary>
    /// <param name="rightHandSide">b, which must be finite.</param>
    /// <param name="solution">Receives x. It may be the same memory as b.</param>
    /// <param name="team">Threads for the large dense blocks.</param>
    /// <returns>max |b - A x| / max |b|, or 0 if b is 0. It is not finite if x overflowed.</returns>
    /// <exception cref="InvalidOperationException">The last factorisation failed, or there was none.</exception>
    public double Solve(ReadOnlySpan<T> rightHandSide, Span<T> solution, WorkerTeam? team = null)
    {
        if (!_result.IsFactored)
        {
            throw new InvalidOperationException($"Solve needs a successful call of Factor, but the state is {_result}.");
        }

        Guard.Length(rightHandSide, Size);
        Guard.Length<T>(solution, Size);
        double scale = Reduction.MaxNorm(rightHandSide);
        if (!double.IsFinite(scale))
        {
            Guard.Finite(rightHandSide);
        }

        rightHandSide.CopyTo(_rightHandSide);
        _rightHandSide.CopyTo(solution);
        _numeric.Solve(solution, team);
        double error = Residual(solution, out double noise);
        for (int step = 0; step < MaxRefinements && error > noise; step++)
        {
            _numeric.Solve(_residual, team);
            Elementwise.Combine<T>(T.One, solution, T.One, _residual, _trial);
            double before = error, after = Residual(_trial, out noise);
            if (after < before)
            {
                _trial.CopyTo(solution);
                error = after;
            }

            if (!(after < 0.7 * before))
            {
                break;
            }
        }

        return scale == 0 ? 0 : error / scale;
    }

    private static bool IsUpperTriangle(CsrMatrix<T> matrix)
    {
        bool isAbove = false;
        for (int row = 0; row < matrix.Rows; row++)
        {
            ReadOnlySpan<int> columns = matrix.ColumnIndices[matrix.RowStarts[row]..matrix.RowStarts[row + 1]];
            if (!columns.IsEmpty && columns[0] < row)
            {
                return false;
            }

            isAbove |= !columns.IsEmpty && columns[^1] > row;
        }

        return isAbove;
    }

    /// <summary>Forms b - A x and returns its largest magnitude, with what rounding alone would leave in it.</summary>
    [MethodImpl(Compile.Hot)]
    private unsafe double Residual(ReadOnlySpan<T> solution, out double noise)
    {
        T largest = T.Zero;
        fixed (int* starts = _matrix.RowStarts, columns = _matrix.ColumnIndices)
        fixed (T* values = _values, b = _rightHandSide, residual = _residual, x = solution)
        {
            for (nint row = 0; row < solution.Length; row++)
            {
                T sum = b[row], terms = T.Abs(sum), own = -x[row];
                for (nint entry = starts[row], end = starts[row + 1], column; entry < end && (column = columns[entry]) <= row; entry++)
                {
                    // On the diagonal the mirrored term lands in this row's own place, which is then overwritten.
                    T term = values[entry] * x[column];
                    sum -= term;
                    terms += T.Abs(term);
                    residual[column] = T.MultiplyAddEstimate(values[entry], own, residual[column]);
                }

                residual[row] = sum;
                largest = T.MaxNative(largest, terms);
            }
        }

        noise = 8 * Precision.Epsilon<T>() * largest.ToDouble();
        return Reduction.MaxNorm<T>(_residual);
    }
}
