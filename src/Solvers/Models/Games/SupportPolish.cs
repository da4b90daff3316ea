namespace HpcSaddle.Solvers;

/// <summary>
/// Finishes a small game exactly. It takes the strategies that the iterate plays as a basis of the game's LP, and corrects
/// that by Dantzig's self-dual parametric simplex method, which can start from a basis that is neither primal nor dual
/// feasible. The better the iterate, the fewer pivots; after a small change of payoffs, usually none.
/// </summary>
/// <remarks>
/// With the payoffs B mapped so that the value is in [1, 2], the LP is max sum(u) subject to Bu &lt;= 1 and u &gt;= 0.
/// The column strategy is u / sum(u), and the row strategy comes from the duals in the same way. Each row of the tableau reads
/// basic = rhs + mu rhs' - sum(entry * nonbasic), and its last two rows hold the reduced costs in the same form.
/// Columns and then rows with huge entries are scaled down, so that a blunder does not swamp the other strategies.
/// </remarks>
internal sealed class SupportPolish<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A larger tableau leaves the cache, and then iterating is the faster way to the usual tolerances.
    private const int MostPayoffs = 1 << 16;

    // Up to here even a blind start costs less than setting PDHG up.
    private const int FewPayoffs = 400;
    private const double SmallestPivot = 1e-9, Rounding = 1e-13, LargestEntry = 4;

    private readonly GameData<T> _data;
    private readonly SolveContext _context;
    private readonly int _rows, _columns, _stride;
    private readonly Buffer<double> _tableau, _pivotRow, _pivotColumn, _scales;
    private readonly Buffer<T> _result;

    // The strategy, as an index into z, that each row and then each column of the tableau stands for.
    private readonly int[] _labels;
    private long _nextAttempt;

    // What is left of an attempt that was paused.
    private int _columnsToCrash, _pivotsLeft;

    private SupportPolish(GameData<T> data, SolveContext context)
    {
        _context = context;
        (_data, _rows, _columns, _stride) = (data, data.Rows, data.Columns, (data.Columns + 2 + 7) & ~7);
        (_tableau, _pivotRow, _pivotColumn) = (new((_rows + 2) * _stride), new(_stride), new(_rows + 2));
        (_result, _labels) = (new(_rows + _columns), new int[_rows + _columns]);
        _scales = new(_rows + _columns);
    }

    public static SupportPolish<T>? For(GameData<T> data, SolveContext context) =>
        (long)data.Rows * data.Columns <= MostPayoffs ? new(data, context) : null;

    /// <summary>Begins a run.</summary>
    public void Forget() => (_nextAttempt, _pivotsLeft) = (0, 0);

    /// <summary>The solution, or empty if it is too early to try, or the pivots paused or did not end.</summary>
    public ReadOnlySpan<T> Try(ReadOnlySpan<T> z, long iterations)
    {
        if (_pivotsLeft == 0)
        {
            // A start that leaves strategies out is taken for a warm one. Otherwise PDHG goes first, until its first check.
            bool isInformed = z.Contains(T.Zero);
            if (iterations < _nextAttempt || (iterations == 0 && !isInformed && _rows * _columns > FewPayoffs))
            {
                return default;
            }

            _nextAttempt = (4 * iterations) + _rows + _columns;
            _columnsToCrash = isInformed ? Math.Min(Played(z[.._columns]), Played(z[_columns..])) : 0;
            _pivotsLeft = 4 * _labels.Length;
            z.CopyTo(_result);
            Fill();
        }

        bool isSolved = Crash() && Correct();
        _pivotsLeft = _context.IsPaused ? _pivotsLeft : 0;
        return isSolved ? ReadStrategies() : default;

        static int Played(ReadOnlySpan<T> strategy) => strategy.Length - strategy.Count(T.Zero);
    }

    /// <summary>Asks only now and then, so that an attempt of some microseconds always runs to its end.</summary>
    private bool MustPause(int left) => left > 0 && left % (1 + (4 * MostPayoffs / _tableau.Length)) == 0 && _context.MustPause();

    [MethodImpl(Compile.Hot)]
    private void Fill()
    {
        Span<double> tableau = _tableau;
        Stakes stakes = _data.Stakes;
        double scale = 0.5 / stakes.HalfWidth, zero = 1 - ((stakes.Maximin - _data.Shift) * scale);
        for (int j = 0; j < _columns; j++)
        {
            _scales[j] = LargestEntry / Math.Max(LargestEntry, zero + (scale * (stakes.Worst[j] - _data.Shift)));
        }

        for (int i = 0; i < _rows; i++)
        {
            Span<double> row = tableau.Slice(i * _stride, _columns);
            if (_data.Exact is CsrMatrix<double> sparse)
            {
                row.Fill(zero);
                for (int k = sparse.RowStarts[i]; k < sparse.RowStarts[i + 1]; k++)
                {
                    row[sparse.ColumnIndices[k]] += scale * sparse.Values[k];
                }
            }
            else
            {
                Elementwise.Scale(scale, ((DenseMatrix<double>)_data.Exact).Values.Slice(i * _columns, _columns), row, b: zero);
            }

            Elementwise.Multiply<double>(row, _scales[.._columns], row);
            _scales[_columns + i] = LargestEntry / Math.Max(LargestEntry, Reduction.MaxNorm<double>(row));
            Elementwise.Scale(_scales[_columns + i], row, row);
            tableau[(i * _stride) + _columns] = _scales[_columns + i];
            tableau[(i * _stride) + _columns + 1] = 0;
            _labels[i] = _columns + i;
        }

        tableau[(_rows * _stride)..].Clear();
        for (int j = 0; j < _columns; j++)
        {
            tableau[(_rows * _stride) + j] = -_scales[j];
            _labels[_rows + j] = j;
        }
    }

    /// <summary>Brings each played column into the basis, on the played row with the best pivot. False on a pause.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Crash()
    {
        ReadOnlySpan<double> tableau = _tableau;
        Span<T> waiting = _result;
        while (_columnsToCrash > 0)
        {
            // The most played first, so that those left over when the supports differ in size are the doubtful ones.
            int column = 0, row = -1;
            for (int j = 1; j < _columns; j++)
            {
                column = waiting[j] > waiting[column] ? j : column;
            }

            double best = 0;
            for (int i = 0; i < _rows; i++)
            {
                double size = Math.Abs(tableau[(i * _stride) + column]), merit = size * waiting[_columns + i].ToDouble();
                if (merit > best && size > 1e-6)
                {
                    (best, row) = (merit, i);
                }
            }

            waiting[column] = T.Zero;
            if (row >= 0)
            {
                waiting[_columns + row] = T.Zero;
                Pivot(row, column);
            }

            if (MustPause(--_columnsToCrash))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Adds mu to every value and reduced cost, which makes the basis optimal, and then lowers mu to 0.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Correct()
    {
        Span<double> tableau = _tableau;
        var values = new Line(_columns, _stride, _rows, 1);
        var costs = new Line(_rows * _stride, 1, _columns, _stride);
        for (int k = 0; k < _labels.Length && _pivotsLeft == 4 * _labels.Length; k++)
        {
            // Unequal amounts, so that a degenerate game has no ties to cycle on.
            tableau[k < _rows ? values.At(k) + values.Slope : costs.At(k - _rows) + costs.Slope] = 1 + (0.6180339887498949 * k % 1);
        }

        do
        {
            (int row, double rowMu) = FirstToTurnNegative(values);
            (int column, double columnMu) = FirstToTurnNegative(costs);
            if (row < 0 && column < 0)
            {
                return true;
            }

            (row, column) = columnMu > rowMu
                ? (RatioTest(values, columnMu, column, sign: 1), column)
                : (row, RatioTest(costs, rowMu, row * _stride, sign: -1));
            if (row < 0 || column < 0)
            {
                return false;
            }

            Pivot(row, column);
        }
        while (--_pivotsLeft > 0 && !MustPause(_pivotsLeft));

        return false;
    }

    [MethodImpl(Compile.Hot)]
    private (int Index, double Mu) FirstToTurnNegative(Line line)
    {
        ReadOnlySpan<double> tableau = _tableau;
        (int index, double mu) = (-1, Rounding);
        for (int k = 0; k < line.Count; k++)
        {
            double value = tableau[line.At(k)], slope = tableau[line.At(k) + line.Slope];
            if (value + (mu * slope) < 0 && slope > 0)
            {
                (index, mu) = (k, -value / slope);
            }
        }

        return (index, mu);
    }

    /// <summary>The entry of a line that first reaches 0 as the parallel line from <paramref name="first"/> is subtracted.</summary>
    [MethodImpl(Compile.Hot)]
    private int RatioTest(Line line, double mu, int first, double sign)
    {
        ReadOnlySpan<double> tableau = _tableau;
        (int index, double ratio) = (-1, double.MaxValue);
        for (int k = 0; k < line.Count; k++)
        {
            double entry = sign * tableau[first + (k * line.Step)], value = tableau[line.At(k)] + (mu * tableau[line.At(k) + line.Slope]);
            if ((value < ratio * entry) & (entry > SmallestPivot))
            {
                (index, ratio) = (k, value / entry);
            }
        }

        return index;
    }

    [MethodImpl(Compile.Hot)]
    private void Pivot(int row, int column)
    {
        Span<double> tableau = _tableau, pivotRow = _pivotRow, pivotColumn = _pivotColumn, own = tableau.Slice(row * _stride, _stride);
        double inverse = 1 / own[column];
        own[column] = 1;
        Elementwise.Scale(inverse, own, pivotRow);
        for (int i = 0; i < pivotColumn.Length; i++)
        {
            pivotColumn[i] = tableau[(i * _stride) + column];
        }

        // The pivot's column must become -entry / pivot, and this gets it there with the rest.
        pivotRow[column] += 1;
        OuterProduct.Subtract<double>(pivotColumn, pivotRow, tableau);
        pivotRow[column] = inverse;
        pivotRow.CopyTo(own);
        (_labels[row], _labels[_rows + column]) = (_labels[_rows + column], _labels[row]);
    }

    [MethodImpl(Compile.Hot)]
    private ReadOnlySpan<T> ReadStrategies()
    {
        Span<T> z = _result;
        z.Clear();
        for (int k = 0; k < _labels.Length; k++)
        {
            if (k < _rows == _labels[k] < _columns)
            {
                // A degenerate basis holds strategies whose weight is only rounding, and they are not played.
                double weight = _tableau[k < _rows ? (k * _stride) + _columns : (_rows * _stride) + k - _rows];
                z[_labels[k]] = weight > 100 * Precision.Epsilon<double>() ? (weight * _scales[_labels[k]]).To<T>() : T.Zero;
            }
        }

        Elementwise.Scale((1 / Reduction.Sum<T>(z[.._columns])).To<T>(), z[.._columns], z[.._columns]);
        Elementwise.Scale((1 / Reduction.Sum<T>(z[_columns..])).To<T>(), z[_columns..], z[_columns..]);
        return z;
    }

    /// <summary>The values or the reduced costs: where they start, their spacing and number, and the offset of their slopes in mu.</summary>
    private readonly record struct Line(int First, int Step, int Count, int Slope)
    {
        [MethodImpl(Compile.Inline)]
        public int At(int k) => First + (k * Step);
    }
}
