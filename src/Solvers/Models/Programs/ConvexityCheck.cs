using static System.FormattableString;

namespace HpcSaddle.Solvers;

/// <summary>
/// Takes in a program's Q. It accepts one that is symmetric and semidefinite but for rounding, and gives its symmetric part.
/// Q plus a small diagonal must have a factor with positive pivots. Where that factor would cost too much, conjugate gradients
/// look for negative curvature instead, and a slight defect can pass.
/// </summary>
internal sealed class ConvexityCheck<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxSteps = 200;

    // Shares of the diagonal. Files round to six digits or so; more than the last is no longer rounding, whatever the digits.
    private const double Slack = 1e-5, MostSlack = 0.1;

    private readonly CsrMatrix<T> _given;
    private readonly CsrMatrix<double> _candidate;
    private readonly bool _maximize;
    private readonly double[] _diagonal, _allowance, _shift, _raised = [];
    private readonly LdlNumeric<double>? _factor;
    private readonly ConjugateGradients<double>? _search;
    private bool _isShort;

    public ConvexityCheck(CsrMatrix<T> hessian, bool maximize, SolveContext context)
    {
        (_given, _maximize) = (hessian, maximize);
        _candidate = WithMirrorEntries(hessian, context.Cancellation);
        (_diagonal, _allowance, _shift) = (new double[hessian.Rows], new double[hessian.Rows], new double[hessian.Rows]);
        if (!IsDiagonal(hessian))
        {
            // The factor may cost about what the search could.
            var limits = new LdlLimits(context.Options.MaxFactorBytes, 3e7 + (2000.0 * hessian.EntryCount), 3_000_000 + (40L * hessian.EntryCount));
            LdlPattern? pattern = LdlPattern.TryAnalyze(hessian.Rows, _candidate.RowStarts, _candidate.ColumnIndices, limits, context.Cancellation);
            _factor = pattern is null ? null : new(pattern);
            _search = pattern is null ? new(hessian.Rows) : null;
            _raised = pattern is null ? new double[hessian.Rows] : [];
        }
    }

    /// <summary>The entries that the user's Q stores.</summary>
    public int EntryCount => _given.EntryCount;

    /// <summary>After <see cref="Require"/>, the symmetric part of the minimisation's Q.</summary>
    public CsrMatrix<double> Symmetric => _candidate;

    public ReadOnlySpan<double> Diagonal => _diagonal;

    /// <summary>After <see cref="Require"/>, a diagonal that makes Q semidefinite; empty if it is so already.</summary>
    public ReadOnlySpan<double> Shortfall => _isShort ? _allowance : default;

    private string Defect => _maximize ? "is not negative semidefinite, so maximising is not convex" : "is not positive semidefinite, so the program is not convex";

    public void Require(ReadOnlySpan<T> values, string name, CancellationToken cancellation)
    {
        Load(values, name, cancellation);
        Symmetrise(name, cancellation);
        bool isShort = !IsSemidefinite(share: 100 * Precision.Epsilon<T>() * Math.Sqrt(_diagonal.Length), allowance: 0, cancellation);
        if (isShort && !IsSemidefinite(share: 0, allowance: 1, cancellation))
        {
            double enough = Slack;
            while (enough < _diagonal.Length && !IsSemidefinite(enough, allowance: 1, cancellation))
            {
                enough *= 1.5;
            }

            Guard.Throw(name, Invariant($"{Defect}: it falls short by about {enough:G2} times its diagonal, which is more than rounding. ")
                + "If it was estimated, enlarge the diagonal by that share or set the wrong eigenvalues to 0; if it was rounded, give more digits");
        }

        _isShort = isShort;
    }

    /// <summary>The pattern, in which each entry has its mirror image.</summary>
    private static CsrMatrix<double> WithMirrorEntries(CsrMatrix<T> hessian, CancellationToken cancellation)
    {
        CsrMatrix<T> transposed = hessian.Transpose();
        if (transposed.RowStarts.SequenceEqual(hessian.RowStarts) && transposed.ColumnIndices.SequenceEqual(hessian.ColumnIndices))
        {
            return hessian.Copy<double>(cancellation);
        }

        int[] rows = [.. Enumerable.Range(0, hessian.Rows).SelectMany(row => Enumerable.Repeat(row, hessian.RowStarts[row + 1] - hessian.RowStarts[row]))];
        return CsrMatrix.FromTriplets<double>(
            hessian.Rows, hessian.Rows, [.. rows, .. hessian.ColumnIndices], [.. hessian.ColumnIndices, .. rows], new double[2 * rows.Length]);
    }

    /// <summary>The last decimal place that any value uses, if it is between the fifth and the twelfth; else 0.</summary>
    [MethodImpl(Compile.Hot)]
    private static double LastPlace(ReadOnlySpan<T> values)
    {
        double scale = 1;
        foreach (T value in values)
        {
            while (value.ToDouble() * scale is var scaled && Math.Abs(scaled - Math.Round(scaled)) > 2 * Precision.Epsilon<T>() * Math.Abs(scaled))
            {
                if ((scale *= 10) > 1e12)
                {
                    return 0;
                }
            }
        }

        return scale >= 1e5 ? 1 / scale : 0;
    }

    private static bool IsDiagonal(CsrMatrix<T> matrix)
    {
        for (int row = 0; row < matrix.Rows; row++)
        {
            if (matrix.ColumnIndices[matrix.RowStarts[row]..matrix.RowStarts[row + 1]].ContainsAnyExcept(row))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Takes the values, and finds how much of each diagonal entry the rounding of its row could have cost.</summary>
    [MethodImpl(Compile.Hot)]
    private void Load(ReadOnlySpan<T> values, string name, CancellationToken cancellation)
    {
        ReadOnlySpan<int> starts = _given.RowStarts, indices = _given.ColumnIndices, ownStarts = _candidate.RowStarts, own = _candidate.ColumnIndices;
        Span<double> entries = _candidate.WritableValues;
        for (int row = 0; row < _diagonal.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            _diagonal[row] = 0;
            for (int place = ownStarts[row], k = starts[row]; place < ownStarts[row + 1]; place++)
            {
                entries[place] = k < starts[row + 1] && indices[k] == own[place] ? (_maximize ? -values[k++] : values[k++]).ToDouble() : 0;
                _diagonal[row] = own[place] == row ? entries[place] : _diagonal[row];
            }

            if (_diagonal[row] < 0)
            {
                Guard.Throw(name, Invariant($"{Defect}: diagonal entry {row} is {_diagonal[row] * (_maximize ? -1 : 1):G3}. Check its sign, and the objective's sense"));
            }
        }

        // Independent errors in k entries of a row move an eigenvalue by about the root of k times their size.
        double unit = LastPlace(values), most = MostSlack * Reduction.Sum<double>(_diagonal) / _diagonal.Length;
        for (int row = 0; row < _diagonal.Length; row++)
        {
            double root = Math.Sqrt(ownStarts[row + 1] - ownStarts[row]);
            _allowance[row] = (Slack * Math.Max(1, root / 3) * _diagonal[row]) + Math.Min(unit * root, most);
        }
    }

    /// <summary>Averages each entry with its mirror image, and checks the minors of size 2.</summary>
    [MethodImpl(Compile.Hot)]
    private void Symmetrise(string name, CancellationToken cancellation)
    {
        ReadOnlySpan<int> starts = _candidate.RowStarts, indices = _candidate.ColumnIndices;
        Span<double> entries = _candidate.WritableValues;
        Span<int> nextAbove = MemoryMarshal.Cast<double, int>(_shift.AsSpan());
        for (int row = 0; row < _diagonal.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            int k = starts[row];
            for (; k < starts[row + 1] && indices[k] < row; k++)
            {
                int column = indices[k], mirror = nextAbove[column]++;
                double difference = Math.Abs(entries[k] - entries[mirror]), mean = entries[k] + (0.5 * (entries[mirror] - entries[k]));
                if (difference > 0 && difference > Math.Sqrt(_allowance[row]) * Math.Sqrt(_allowance[column]))
                {
                    Guard.Throw(name, Invariant($"is not symmetric: entries ({row}, {column}) and ({column}, {row}) differ by {difference:G3}, ")
                        + "which is more than rounding. Give both triangles, or the mean of Q and its transpose");
                }

                double most = Math.Sqrt(_diagonal[row] + _allowance[row]) * Math.Sqrt(_diagonal[column] + _allowance[column]);
                if (Math.Abs(mean) > most)
                {
                    Guard.Throw(name, Invariant($"{Defect}: entry ({row}, {column}) is too large for its diagonal entries, ")
                        + Invariant($"which allow a size of {most:G3} and not {Math.Abs(mean):G3}. Check those three"));
                }

                entries[k] = entries[mirror] = mean;
            }

            nextAbove[row] = k < starts[row + 1] && indices[k] == row ? k + 1 : k;
        }
    }

    /// <summary>Tests Q plus a share of its diagonal and a multiple of the allowance. A zero row is given a 1.</summary>
    private bool IsSemidefinite(double share, double allowance, CancellationToken cancellation)
    {
        for (int row = 0; row < _shift.Length; row++)
        {
            _shift[row] = _allowance[row] == 0 ? 1 : (share * (_diagonal[row] + _allowance[row])) + (allowance * _allowance[row]);
        }

        _factor?.Begin(_candidate.Values, _shift);
        while (_factor?.Continue(1_000_000) == false)
        {
            cancellation.ThrowIfCancellationRequested();
        }

        return _search is null ? !(_factor?.ReplacedCount > 0) : !HasNegativeCurvature(_search, cancellation);
    }

    private bool HasNegativeCurvature(ConjugateGradients<double> search, CancellationToken cancellation)
    {
        // Dividing by this diagonal takes the variables' units out of the search.
        Elementwise.Combine<double>(1, _diagonal, 1, _shift, _raised);
        new RandomStream(1).Fill(search.Residual);
        for (int row = 0; row < _raised.Length; row++)
        {
            search.Residual[row] *= Math.Sqrt(_raised[row]);
        }

        search.Begin(_raised);
        double solved = 1e-12 * search.Energy;
        for (int step = 0; step < MaxSteps && search.Energy > solved; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            Elementwise.Multiply<double>(search.Direction, _shift, search.Product);
            _candidate.Multiply(1, search.Direction, 1, search.Product);
            if (search.Step(Reduction.Dot<double>(search.Direction, search.Product), solution: default, _raised) == 0)
            {
                return true;
            }
        }

        return false;
    }
}
