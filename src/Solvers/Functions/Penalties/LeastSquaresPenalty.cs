namespace HpcSaddle.Solvers;

/// <summary>
/// Weight |Ax - b|^2 / 2. With t = step Weight, its prox at v is S e, from a quasi-definite system as sparse as A, in double:
/// <code>
/// [I, B'; B, -I] [e; y] = [S v + (1/S - S) guess; sqrt(t) b],   B = sqrt(t) A S
/// </code>
/// The diagonal S is 1, except where a column of B would be so long that its I is lost in rounding. Shortening it keeps dependent
/// columns safe at any step. That adds a pull towards the guess, as weak as the rounding of A'A, so v is improved on twice.
/// </summary>
internal sealed class LeastSquaresPenalty<T> : WeightedFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Solvers may share the function. The factor is that of the last step, so it saves time and never changes a result.
    private readonly Lock _lock = new();
    private readonly CsrMatrix<double> _matrix, _system;
    private readonly LdlFactor<double> _factor;
    private readonly double[] _targets, _longestRoots, _scales, _vector;
    private double _factoredRoot = double.NaN;
    private bool _isShortened;

    public LeastSquaresPenalty(CsrMatrix<T> matrix, ReadOnlySpan<T> targets, T weight)
        : base(matrix.Columns, weight, allowsZero: true)
    {
        int n = Dimension, size = Guard.Fits((long)n + matrix.Rows, nameof(matrix), "rows and columns");
        _matrix = matrix.Copy<double>();
        _system = SystemPattern(_matrix, size);
        _targets = new double[matrix.Rows];
        Elementwise.Convert(targets, _targets.AsSpan());
        (_longestRoots, _scales, _vector) = (new double[n], new double[n], new double[size]);

        // Every exact pivot is at least 1 in size.
        _factor = new(_system, [.. Enumerable.Range(0, size).Select(row => row >= n)]) { DynamicRegularization = 0.5 };
        RowView<double> rows = new(_matrix), columns = new(_matrix.Transpose());
        int fullest = 1;
        for (int row = 0; row < matrix.Rows; row++)
        {
            fullest = Math.Max(fullest, rows.Entries(row).Length);
        }

        double longest = 1 / Math.Sqrt(64 * Precision.Epsilon<double>() * fullest);
        for (int column = 0; column < n; column++)
        {
            _longestRoots[column] = longest / Reduction.Norm<double>(columns.Entries(column));
        }
    }

    public override bool HasConjugateValue => false;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        double root = Math.Sqrt(Weight.ToDouble()) * Math.Sqrt(stepSize.ToDouble());
        lock (_lock)
        {
            Span<double> x = _vector.AsSpan(..Dimension);
            Elementwise.Convert(point, x);
            bool solved = TryFactor(root, team) && TrySolve(point, root, team) && (!_isShortened || TrySolve(point, root, team));
            if (!solved)
            {
                x.Fill(double.NaN);
            }

            Elementwise.Convert<double, T>(x, destination);
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        lock (_lock)
        {
            Span<double> x = _vector.AsSpan(..Dimension), residual = _vector.AsSpan(Dimension..);
            Elementwise.Convert(point, x);
            _targets.CopyTo(residual);
            _matrix.Multiply(1, x, -1, residual);
            return 0.5 * Weight.ToDouble() * Math.Pow(Reduction.Norm<double>(residual), 2);
        }
    }

    /// <summary>The lower triangle: a 1 for each column of A, and then each row of A, followed by its -1.</summary>
    private static CsrMatrix<double> SystemPattern(CsrMatrix<double> matrix, int size)
    {
        int n = matrix.Columns, count = Guard.Fits((long)size + matrix.EntryCount, nameof(matrix));
        int[] starts = new int[size + 1], indices = new int[count];
        double[] values = new double[count];
        for (int row = 0; row < size; row++)
        {
            ReadOnlySpan<int> columns = row < n ? [] : matrix.ColumnIndices[matrix.RowStarts[row - n]..matrix.RowStarts[row - n + 1]];
            int diagonal = starts[row] + columns.Length;
            columns.CopyTo(indices.AsSpan(starts[row]));
            indices[diagonal] = row;
            values[diagonal] = row < n ? 1 : -1;
            starts[row + 1] = diagonal + 1;
        }

        return new(starts, indices, values, size, size);
    }

    /// <summary>Replaces the guess at the start of the system's vector by the next one.</summary>
    private bool TrySolve(ReadOnlySpan<T> point, double root, WorkerTeam? team)
    {
        Span<double> x = _vector.AsSpan(..Dimension);
        for (int j = 0; _isShortened && j < x.Length; j++)
        {
            x[j] = (_scales[j] * point[j].ToDouble()) + (((1 / _scales[j]) - _scales[j]) * x[j]);
        }

        Elementwise.Scale<double>(root, _targets, _vector.AsSpan(Dimension..));
        bool solved = double.IsFinite(Reduction.MaxNorm<double>(_vector)) && double.IsFinite(_factor.Solve(_vector, _vector, team));
        Elementwise.Multiply<double>(x, _scales, x);
        return solved;
    }

    private bool TryFactor(double root, WorkerTeam? team)
    {
        if (root != _factoredRoot)
        {
            for (int column = 0; column < Dimension; column++)
            {
                _scales[column] = root > _longestRoots[column] ? _longestRoots[column] / root : 1;
            }

            _isShortened = _scales.AsSpan().ContainsAnyExcept(1);
            RowView<double> rows = new(_matrix), system = new(_system);
            for (int row = 0; row < _matrix.Rows; row++)
            {
                Span<double> entries = rows.Entries(row), scaled = system.Entries(Dimension + row);
                for (int k = 0; k < entries.Length; k++)
                {
                    scaled[k] = root * _scales[rows.Column(row, k)] * entries[k];
                }
            }

            _factoredRoot = _factor.Factor(_system.Values, team).IsFactored ? root : double.NaN;
        }

        return root == _factoredRoot;
    }
}
