using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// The Newton system of a quadratic program, for diagonals H and E that change while A and Q stay:
/// <code>
/// [ Q + H   A' ] [ x ]   [ r ]
/// [   A    -E  ] [ y ] = [ s ]
/// </code>
/// A short column on which Q is diagonal is eliminated beforehand, which adds A D A' to E, with D = 1 / (Q + H). For an LP that
/// gives the normal equations, the most stable order. The other columns are kept in a quasi-definite factor. Vectors hold the
/// columns and then the rows. An infinite entry of H or E makes its unknown 0 and drops its equation.
/// </summary>
internal sealed unsafe class KktSystem
{
    /// <summary>The guard that is just above rounding.</summary>
    public const double LeastGuard = 1e-14;

    private const int Eliminated = -1;

    // Every diagonal entry is raised by this share, and a pivot that rounding has eaten all the same drops its row.
    private const double Ridge = 1e-15, LeastPivot = 1e-16;

    // A guard counts no column's weight below this, or a free variable's would blunt its rows.
    private const double LeastGuardedWeight = 1e-6;

    private readonly CsrMatrix<double> _matrix, _transposed;
    private readonly CsrMatrix<double>? _hessian;
    private readonly KktPattern _pattern;
    private readonly LdlNumeric<double> _factor;
    private readonly double[] _values, _curvatures, _inverses, _reduced, _spare;

    private KktSystem(CsrMatrix<double> matrix, CsrMatrix<double>? hessian, KktPattern pattern, LdlPattern factor)
    {
        _pattern = pattern;
        _matrix = matrix.WithUnsetValues<double>();
        _hessian = hessian?.WithUnsetValues<double>();
        _transposed = new(pattern.ColumnStarts, pattern.ColumnRows, GC.AllocateUninitializedArray<double>(matrix.EntryCount), Columns, Rows);
        bool[] negative = new bool[factor.Size];
        negative.AsSpan(0, pattern.KeptCount).Fill(true);
        _factor = new(factor, negative);
        _values = GC.AllocateUninitializedArray<double>(pattern.Starts[^1]);
        (_curvatures, _inverses, _spare) = (new double[Columns], new double[Columns], new double[Columns]);
        _reduced = new double[factor.Size];
    }

    public int Rows => _matrix.Rows;

    public int Columns => _matrix.Columns;

    /// <summary>The scaled A.</summary>
    public CsrMatrix<double> Matrix => _matrix;

    /// <summary>The diagonal of the scaled Q.</summary>
    public ReadOnlySpan<double> Curvatures => _curvatures;

    /// <summary>The cost of forming and factoring the matrix, in entries of a sparse product.</summary>
    public double FactorWork => _factor.Pattern.FactorWork + (2.0 * _pattern.Pairs) + (4.0 * _matrix.EntryCount);

    /// <summary>The cost of <see cref="Solve"/>.</summary>
    public double SolveWork => _factor.Pattern.SolveWork + (2.0 * _matrix.EntryCount) + (4.0 * (Rows + Columns));

    /// <summary>The factor on Q.</summary>
    public double HessianWeight { get; set; }

    /// <summary>A part of every entry of E that is no proximal term but belongs to the program, and so to its products.</summary>
    public double Elasticity { get; set; }

    /// <summary>Analyses the patterns, or gives null once the system is seen to pass a limit.</summary>
    /// <param name="matrix">A.</param>
    /// <param name="hessian">Q, with both triangles.</param>
    /// <param name="keep">The columns to keep whatever their length, since their H may be too small to divide by.</param>
    /// <param name="limits">What the system may cost.</param>
    /// <param name="cancellation">Throws when cancelled.</param>
    public static KktSystem? TryCreate(
        CsrMatrix<double> matrix, CsrMatrix<double>? hessian, ReadOnlySpan<bool> keep, LdlLimits limits, CancellationToken cancellation)
    {
        limits = limits with { Bytes = limits.Bytes - (20L * matrix.EntryCount) - (8L * (hessian?.EntryCount ?? 0)) };
        return KktPattern.TryCreate(matrix, hessian, keep, ref limits, cancellation) is { } pattern
            && LdlPattern.TryAnalyze(pattern.Starts.Length - 1, pattern.Starts, pattern.Indices, limits, cancellation) is { } factor
            ? new(matrix, hessian, pattern, factor)
            : null;
    }

    /// <summary>Takes A with its rows and columns scaled, and Q with its columns' scales on both sides.</summary>
    [MethodImpl(Compile.Hot)]
    public void Load(CsrMatrix<double> matrix, CsrMatrix<double>? hessian, ReadOnlySpan<double> scales)
    {
        ReadOnlySpan<int> starts = _matrix.RowStarts, indices = _matrix.ColumnIndices;
        ReadOnlySpan<double> given = matrix.Values;
        Span<double> own = _matrix.WritableValues, transposed = _transposed.WritableValues;
        int[] next = _pattern.Rewind();
        for (int row = 0; row < Rows; row++)
        {
            double scale = scales[Columns + row];
            for (int k = starts[row]; k < starts[row + 1]; k++)
            {
                transposed[next[indices[k]]++] = own[k] = given[k] * scale * scales[indices[k]];
            }
        }

        for (int row = 0; _hessian is not null && row < Columns; row++)
        {
            for (int k = _hessian.RowStarts[row]; k < _hessian.RowStarts[row + 1]; k++)
            {
                int column = _hessian.ColumnIndices[k];
                double value = _hessian.WritableValues[k] = hessian!.Values[k] * scales[row] * scales[column];
                _curvatures[row] = column == row ? value : _curvatures[row];
            }
        }
    }

    /// <summary>image = (Qx + A'y, Ax - elasticity y).</summary>
    public void Multiply(ReadOnlySpan<double> z, Span<double> image, WorkerTeam? team)
    {
        _transposed.Multiply(z[Columns..], image[..Columns], team);
        _hessian?.Multiply(HessianWeight, z[..Columns], 1, image[..Columns], team);
        z[Columns..].CopyTo(image[Columns..]);
        _matrix.Multiply(1, z[..Columns], -Elasticity, image[Columns..], team);
    }

    /// <summary>Forms the matrix for the diagonals (H, E), and starts to factor it.</summary>
    /// <param name="diagonals">H and then E.</param>
    /// <param name="guard">
    /// The share of what the kept columns would add to a row's diagonal that is added all the same. A row may be eliminated
    /// before those columns, and with a far smaller pivot it would wipe out their digits.
    /// </param>
    [MethodImpl(Compile.Hot)]
    public void Begin(ReadOnlySpan<double> diagonals, double guard)
    {
        Guard.Length(diagonals, Rows + Columns);
        int[] places = _pattern.Places;
        int place = 0;
        double weight = HessianWeight;
        for (int j = 0; j < places.Length; j++)
        {
            double pivot = ((weight * _curvatures[j]) + diagonals[j]) * (1 + Ridge);
            _inverses[j] = places[j] == Eliminated ? 1 / pivot : 0;
            if (places[j] != Eliminated)
            {
                _spare[j] = guard / Math.Max(pivot, LeastGuardedWeight);
                for (int k = _hessian?.RowStarts[j] ?? 0; place < _pattern.Starts[places[j] + 1] - 1; k++)
                {
                    _values[place++] = -weight * _hessian!.Values[k];
                }

                _values[place++] = -pivot;
            }
        }

        FormRows(diagonals[Columns..]);
        _factor.Begin(_values, default, PivotRule.Drop(LeastPivot));
    }

    /// <inheritdoc cref="LdlNumeric{T}.Continue"/>
    public bool Continue(long work, WorkerTeam? team) => _factor.Continue(work, team);

    /// <summary>Overwrites (r, s) with (x, y), without refinement.</summary>
    [MethodImpl(Compile.Hot)]
    public void Solve(Span<double> z, WorkerTeam? team)
    {
        Span<double> x = z[..Columns], y = z[Columns..], rows = _reduced.AsSpan(_pattern.KeptCount);
        ReadOnlySpan<int> kept = _pattern.Kept;
        for (int k = 0; k < kept.Length; k++)
        {
            _reduced[k] = -x[kept[k]];
        }

        Elementwise.Multiply<double>(x, _inverses, _spare);
        y.CopyTo(rows);
        _matrix.Multiply(1, _spare, -1, rows, team);
        _factor.Solve(_reduced, team);
        rows.CopyTo(y);
        _transposed.Multiply(-1, y, 1, x, team);
        Elementwise.Multiply<double>(x, _inverses, x);
        for (int k = 0; k < kept.Length; k++)
        {
            x[kept[k]] = _reduced[k];
        }
    }

    /// <summary>The rows of (-A on the kept columns, E + A D A'), up to the diagonal, each summed in a dense vector.</summary>
    [MethodImpl(Compile.Hot)]
    private void FormRows(ReadOnlySpan<double> diagonal)
    {
        Array.Clear(_reduced);
        int keptCount = _pattern.KeptCount;
        fixed (int* starts = _matrix.RowStarts, indices = _matrix.ColumnIndices, columnStarts = _pattern.ColumnStarts, columnRows = _pattern.ColumnRows)
        fixed (int* next = _pattern.Rewind(), places = _pattern.Places, ownStarts = _pattern.Starts, ownIndices = _pattern.Indices)
        fixed (double* entries = _matrix.Values, transposed = _transposed.Values, inverses = _inverses, guards = _spare, sums = _reduced, values = _values)
        {
            double* ofRows = sums + keptCount;
            for (int row = 0; row < diagonal.Length; row++)
            {
                double own = diagonal[row] + Elasticity;
                for (nint k = starts[row], end = starts[row + 1]; k < end; k++)
                {
                    nint j = indices[k];
                    double weight = entries[k] * inverses[j];
                    own += weight * entries[k];
                    if (places[j] != Eliminated)
                    {
                        sums[places[j]] = -entries[k];
                        own += guards[j] * entries[k] * entries[k];
                        continue;
                    }

                    for (nint p = columnStarts[j], last = next[j]++; p < last; p++)
                    {
                        ofRows[columnRows[p]] += weight * transposed[p];
                    }
                }

                ofRows[row] = own * (1 + Ridge);
                for (nint k = ownStarts[keptCount + row], end = ownStarts[keptCount + row + 1]; k < end; k++)
                {
                    values[k] = sums[ownIndices[k]];
                    sums[ownIndices[k]] = 0;
                }
            }
        }
    }
}
