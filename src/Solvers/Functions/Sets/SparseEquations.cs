namespace HpcSaddle.Solvers;

/// <summary>
/// A x = b through the sparse factor of AA', in double and with rows of unit length. A redundant row shows as a pivot of 0
/// and is dropped. AA' squares the condition, so a solve is refined as often as a trial at the start proved necessary.
/// </summary>
internal sealed class SparseEquations<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxPasses = 8;

    // The factor solves in a vector of its own, and solvers may share a set.
    private readonly Lock _lock = new();
    private readonly CsrMatrix<double> _matrix;
    private readonly double[] _norms, _levels, _excess, _residual, _move;
    private LdlNumeric<double> _factor = null!;
    private int _passes;

    private SparseEquations(CsrMatrix<T> matrix)
    {
        _matrix = matrix.Copy<double>();
        int rows = matrix.Rows;
        (_norms, _levels, _excess, _residual) = (new double[rows], new double[rows], new double[rows], new double[rows]);
        _move = new double[matrix.Columns];
        for (int row = 0; row < rows; row++)
        {
            Span<double> entries = new RowView<double>(_matrix).Entries(row);
            if ((_norms[row] = Reduction.Norm<double>(entries)) > 0)
            {
                Projection.Resize<double>(entries, _norms[row], 1, entries, null);
            }
        }
    }

    public int Rank => _matrix.Rows - _factor.ReplacedCount;

    /// <summary>Whether b is 0.</summary>
    public bool IsHomogeneous => Reduction.MaxNorm<double>(_levels) == 0;

    /// <summary>Null if the factor does not fit in memory, or the rows are too nearly dependent for it.</summary>
    public static SparseEquations<T>? TryCreate(CsrMatrix<T> matrix) =>
        new SparseEquations<T>(matrix) is var equations && equations.TryFactor() ? equations : null;

    /// <inheritdoc cref="AffineProjection{T}.UpdateRightHandSide"/>
    public void UpdateRightHandSide(ReadOnlySpan<T> rightHandSide)
    {
        Guard.Length(rightHandSide, _norms.Length);
        Guard.Finite(rightHandSide);
        lock (_lock)
        {
            for (int row = 0; row < _norms.Length; row++)
            {
                _excess[row] = _norms[row] == 0 ? 0 : rightHandSide[row].ToDouble() / _norms[row];
            }

            Solve();
            FindResidual();
            double allowed = Precision.RootEpsilon<T>() * Reduction.Norm<double>(_move);
            for (int row = 0; row < _norms.Length; row++)
            {
                if (_norms[row] == 0 ? rightHandSide[row] != T.Zero : Math.Abs(_residual[row]) > allowed)
                {
                    Guard.Throw(nameof(rightHandSide), $"makes equation {row} contradict the others");
                }
            }

            _excess.CopyTo(_levels, 0);
        }
    }

    /// <summary>move = A'(AA')^-1 (A point - weight b). It may be the point.</summary>
    public void Offset(ReadOnlySpan<T> point, T weight, Span<T> move)
    {
        lock (_lock)
        {
            Elementwise.Convert(point, _move.AsSpan());
            _levels.CopyTo(_excess, 0);
            _matrix.Multiply(1, _move, -weight.ToDouble(), _excess);
            Solve();
            Elementwise.Convert<double, T>(_move, move);
        }
    }

    private bool TryFactor()
    {
        if (Gram() is not var (starts, indices, values)
            || LdlPattern.TryAnalyze(_matrix.Rows, starts, indices, LdlLimits.None) is not { } pattern)
        {
            return false;
        }

        // A row within this angle of the others is redundant, as in the dense factorisation.
        double angle = Math.Max(1e-11, 4 * Precision.Epsilon<T>() * Math.Sqrt(_matrix.Rows));
        _factor = new(pattern);
        _factor.Begin(values, rule: PivotRule.Drop(1e-9 + (angle * angle)));
        _factor.Continue(long.MaxValue);

        // On a random point, find the pass that changes nothing. The rows that were dropped must then hold too.
        double[] last = new double[_move.Length];
        new RandomStream(1).Fill<double>(last);
        double enough = Math.Max(1e-13, 0.1 * Precision.Epsilon<T>()) * Reduction.Norm<double>(last);
        _matrix.Multiply(last, _excess);
        for (_passes = 0; _passes <= MaxPasses; _passes++)
        {
            _move.CopyTo(last, 0);
            Refine();
            if (_passes > 0 && Reduction.Distance<double>(_move, last) <= enough)
            {
                FindResidual();
                return Reduction.MaxNorm<double>(_residual) <= angle;
            }
        }

        return false;
    }

    /// <summary>The lower triangle of AA', unless it is too large for a factor.</summary>
    private (int[] Starts, int[] Indices, double[] Values)? Gram()
    {
        RowView<double> rows = new(_matrix), columns = new(_matrix.Transpose());
        double pairs = 0;
        for (int column = 0; column < _matrix.Columns; column++)
        {
            pairs = Math.Max(pairs, Math.Pow(columns.Entries(column).Length, 2) / 2);
        }

        List<int> starts = [0], indices = [];
        List<double> values = [];
        int[] places = new int[_matrix.Rows];
        for (int row = 0; row < places.Length; row++)
        {
            if (Math.Max(pairs, indices.Count) > Array.MaxLength / 4)
            {
                return null;
            }

            for (int k = 0; k < rows.Entries(row).Length; k++)
            {
                int column = rows.Column(row, k);
                for (int j = 0, other; j < columns.Entries(column).Length && (other = columns.Column(column, j)) <= row; j++)
                {
                    if (places[other] <= starts[row])
                    {
                        indices.Add(other);
                        values.Add(0);
                        places[other] = indices.Count;
                    }

                    values[places[other] - 1] += rows.Entries(row)[k] * columns.Entries(column)[j];
                }
            }

            starts.Add(indices.Count);
        }

        return ([.. starts], [.. indices], [.. values]);
    }

    /// <summary>The shortest move with A move = excess.</summary>
    private void Solve()
    {
        _excess.CopyTo(_residual, 0);
        _factor.Solve(_residual);
        _matrix.MultiplyTransposed(_residual, _move);
        for (int pass = 1; pass < _passes; pass++)
        {
            Refine();
        }
    }

    private void Refine()
    {
        FindResidual();
        _factor.Solve(_residual);
        _matrix.MultiplyTransposed(1, _residual, 1, _move);
    }

    private void FindResidual()
    {
        _excess.CopyTo(_residual, 0);
        _matrix.Multiply(-1, _move, 1, _residual);
    }
}
