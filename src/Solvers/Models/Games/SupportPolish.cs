namespace HpcSaddle.Solvers;

/// <summary>
/// Finishes a game exactly. It takes the strategies that the iterate plays as a basis of the game's LP, and corrects
/// that by Dantzig's self-dual parametric simplex method, which can start from a basis that is neither primal nor dual
/// feasible. The better the iterate, the fewer pivots; after a small change of payoffs, usually none.
/// </summary>
/// <remarks>
/// With the payoffs B mapped so that the value is in [1, 2], the LP is max sum(u) subject to Bu &lt;= 1 and u &gt;= 0.
/// The column strategy is u / sum(u), and the row strategy comes from the duals in the same way. Each row of the tableau reads
/// basic = value + mu slope - sum(entry * nonbasic), and each column has a reduced cost in the same form.
/// Columns and then rows with huge entries are scaled down, so that a blunder does not swamp the other strategies.
/// A large game leaves out the strategies that do worst against the iterate. If one was needed, the certificate fails.
/// </remarks>
internal sealed class SupportPolish<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to here a tableau stays in the cache, so it is whole, and a sparse game gets one too.
    private const int SmallGame = 1 << 16;

    // Up to here even a blind start costs less than setting PDHG up.
    private const int FewPayoffs = 400;
    private const double SmallestPivot = 1e-9, Rounding = 1e-13, LargestEntry = 4;

    // The iterations to wait for each strategy in the basis, and how many others a large game's tableau gets for each.
    private const double Patience = 0.08, ShareOfUnplayed = 0.4;

    private readonly GameData<T> _data;
    private readonly SolveContext _context;
    private readonly Tableau _tableau;
    private readonly Line _rows, _columns;
    private readonly Buffer<double> _scales;
    private readonly Buffer<T> _result;
    private long _nextAttempt;

    // What is left of an attempt that was paused.
    private int _columnsToCrash, _pivotsLeft;

    private SupportPolish(GameData<T> data, SolveContext context)
    {
        (_data, _context) = (data, context);
        _tableau = new(data.Rows, data.Columns);
        (_rows, _columns) = (new(data.Rows), new(data.Columns));
        (_result, _scales) = (new(data.Rows + data.Columns), new(data.Rows + data.Columns));
    }

    private bool IsSmall => (long)_data.Rows * _data.Columns <= SmallGame;

    public static SupportPolish<T>? For(GameData<T> data, SolveContext context) =>
        (long)data.Rows * data.Columns <= SmallGame
        || (data.Exact is DenseMatrix<double> && Tableau.EntryCount(data.Rows, data.Columns) <= Math.Min(context.Options.MaxFactorBytes / 8, Guard.MaxLength))
            ? new(data, context)
            : null;

    /// <summary>Begins a run.</summary>
    public void Forget() => (_nextAttempt, _pivotsLeft) = (0, 0);

    /// <summary>The solution, or empty if it is too early to try, or the pivots paused or did not end.</summary>
    /// <param name="z">The iterate.</param>
    /// <param name="payoffs">What each pure strategy gets against it.</param>
    /// <param name="iterations">Those of the run so far.</param>
    public ReadOnlySpan<T> Try(ReadOnlySpan<T> z, ReadOnlySpan<double> payoffs, long iterations)
    {
        if (_pivotsLeft == 0)
        {
            // A start that leaves strategies out is taken for a warm one. Otherwise PDHG goes first.
            int columns = _data.Columns, played = Math.Min(Played(z[..columns]), Played(z[columns..]));
            bool isInformed = z.Contains(T.Zero);
            bool isEarly = iterations == 0 ? !isInformed && (long)_data.Rows * columns > FewPayoffs : iterations < Patience * played;
            if (isEarly || iterations < _nextAttempt)
            {
                return default;
            }

            _nextAttempt = (4 * iterations) + (IsSmall ? z.Length : played / 2);
            _columnsToCrash = isInformed ? played : 0;
            _pivotsLeft = (int)Math.Min(4L * z.Length, IsSmall ? long.MaxValue : 100 + played + (2 * iterations));
            z.CopyTo(_result);
            Choose(_columns, 0, z[..columns], payoffs[..columns], sign: 1);
            Choose(_rows, columns, z[columns..], payoffs[columns..], sign: -1);
            Fill();
        }

        bool isSolved = Crash() && Correct();
        _pivotsLeft = _context.IsPaused ? _pivotsLeft : 0;
        return isSolved ? ReadStrategies() : default;
    }

    private static int Played(ReadOnlySpan<T> strategy) => strategy.Length - strategy.Count(T.Zero);

    /// <summary>The entry of a line that first reaches 0 as a parallel line of the tableau, times a sign, is subtracted.</summary>
    [MethodImpl(Compile.Hot)]
    private static int RatioTest(Line line, double mu, ReadOnlySpan<double> entries, double sign)
    {
        ReadOnlySpan<double> values = line.Values, slopes = line.Slopes;
        (int index, double ratio) = (-1, double.MaxValue);
        for (int k = 0; k < values.Length; k++)
        {
            double entry = sign * entries[k], value = values[k] + (mu * slopes[k]);
            if ((value < ratio * entry) & (entry > SmallestPivot))
            {
                (index, ratio) = (k, value / entry);
            }
        }

        return index;
    }

    /// <summary>Asks only now and then, so that an attempt of some microseconds always runs to its end.</summary>
    private bool MustPause(int left) => left > 0 && left % (1 + (4 * SmallGame / (_rows.Count * _columns.Count))) == 0 && _context.MustPause();

    /// <summary>Labels a line with one player's strategies: those that are played, and the others that would lose least.</summary>
    [MethodImpl(Compile.Hot)]
    private void Choose(Line line, int first, ReadOnlySpan<T> strategy, ReadOnlySpan<double> payoffs, double sign)
    {
        double mostLoss = double.PositiveInfinity;
        if (!IsSmall)
        {
            int played = Played(strategy);
            Span<double> losses = _scales[..strategy.Length];
            for (int k = 0; k < losses.Length; k++)
            {
                losses[k] = strategy[k] == T.Zero ? sign * payoffs[k] : double.NegativeInfinity;
            }

            losses.Sort();
            mostLoss = losses[Math.Min(losses.Length - 1, played + 20 + (int)(ShareOfUnplayed * Math.Min(played, losses.Length - played)))];
        }

        line.Count = 0;
        for (int k = 0; k < strategy.Length; k++)
        {
            line.Labels[line.Count] = first + k;
            line.Count += strategy[k] != T.Zero || !(sign * payoffs[k] > mostLoss) ? 1 : 0;
        }
    }

    [MethodImpl(Compile.Hot)]
    private void Fill()
    {
        Stakes stakes = _data.Stakes;
        double scale = 0.5 / stakes.HalfWidth, zero = 1 - ((stakes.Maximin - _data.Shift) * scale);
        ReadOnlySpan<int> columns = _columns.Labels.AsSpan(0, _columns.Count);
        Span<double> columnScales = _columns.Slopes;
        for (int j = 0; j < columns.Length; j++)
        {
            columnScales[j] = _scales[columns[j]] = LargestEntry / Math.Max(LargestEntry, zero + (scale * (stakes.Worst[columns[j]] - _data.Shift)));
        }

        RowView<double> payoffs = new(_data.Exact);
        _tableau.Begin(_rows.Count, columns.Length);
        for (int i = 0; i < _rows.Count; i++)
        {
            int label = _rows.Labels[i];
            Span<double> row = _tableau.NewRow(i, columns.Length);
            ReadOnlySpan<double> entries = payoffs.Entries(label - _data.Columns);
            if (entries.Length > row.Length)
            {
                Permutation.Gather(entries, columns, row);
            }
            else if (entries.Length < row.Length)
            {
                row.Clear();
                for (int k = 0; k < entries.Length; k++)
                {
                    row[payoffs.Column(i, k)] = entries[k];
                }
            }

            Elementwise.Scale(scale, entries.Length == row.Length ? entries : row, row, b: zero);
            Elementwise.Multiply<double>(row, columnScales, row);
            _rows.Values[i] = _scales[label] = LargestEntry / Math.Max(LargestEntry, Reduction.MaxNorm<double>(row));
            if (_scales[label] < 1)
            {
                Elementwise.Scale(_scales[label], row, row);
            }
        }

        Elementwise.Scale<double>(-1, columnScales, _columns.Values);
        Perturb();
    }

    /// <summary>Adds mu to every value and reduced cost, in unequal amounts, so that a degenerate game has no ties to cycle on.</summary>
    private void Perturb()
    {
        for (int k = 0; k < _rows.Count + _columns.Count; k++)
        {
            (k < _rows.Count ? ref _rows.Slopes[k] : ref _columns.Slopes[k - _rows.Count]) = 1 + (0.6180339887498949 * k % 1);
        }
    }

    /// <summary>Brings each played column into the basis, on the played row with the best pivot. False on a pause.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Crash()
    {
        Span<T> waiting = _result;
        ReadOnlySpan<int> columns = _columns.Labels.AsSpan(0, _columns.Count), rows = _rows.Labels.AsSpan(0, _rows.Count);
        while (_columnsToCrash > 0)
        {
            // The most played first, so that those left over when the supports differ in size are the doubtful ones.
            int column = 0, row = -1;
            T most = T.Zero;
            for (int j = 0; j < columns.Length; j++)
            {
                if (waiting[columns[j]] > most)
                {
                    (most, column) = (waiting[columns[j]], j);
                }
            }

            ReadOnlySpan<double> entries = _tableau.Column(column);
            double best = 0;
            for (int i = 0; i < rows.Length; i++)
            {
                double size = Math.Abs(entries[i]), merit = size * waiting[rows[i]].ToDouble();
                if (merit > best && size > 1e-6)
                {
                    (best, row) = (merit, i);
                }
            }

            waiting[columns[column]] = T.Zero;
            if (row >= 0)
            {
                waiting[rows[row]] = T.Zero;
                Pivot(row, _tableau.Row(row), column, entries);
            }

            if (--_columnsToCrash == 0)
            {
                Perturb();
            }
            else if (MustPause(_columnsToCrash))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A large mu makes the basis optimal. This lowers it to 0.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Correct()
    {
        do
        {
            (int row, double rowMu) = _rows.FirstToTurnNegative();
            (int column, double columnMu) = _columns.FirstToTurnNegative();
            if (row < 0 && column < 0)
            {
                return true;
            }

            bool enters = columnMu > rowMu;
            ReadOnlySpan<double> first = enters ? _tableau.Column(column) : _tableau.Row(row);
            int other = enters ? RatioTest(_rows, columnMu, first, sign: 1) : RatioTest(_columns, rowMu, first, sign: -1);
            if (other < 0)
            {
                return false;
            }

            if (enters)
            {
                Pivot(other, _tableau.Row(other), column, first);
            }
            else
            {
                Pivot(row, first, other, _tableau.Column(other));
            }
        }
        while (--_pivotsLeft > 0 && !MustPause(_pivotsLeft));
        return false;
    }

    private void Pivot(int row, ReadOnlySpan<double> ofRow, int column, ReadOnlySpan<double> ofColumn)
    {
        _rows.Eliminate(row, ofColumn, sign: 1);
        _columns.Eliminate(column, ofRow, sign: -1);
        _tableau.Pivot(row, column, _context.Team);
        (_rows.Labels[row], _columns.Labels[column]) = (_columns.Labels[column], _rows.Labels[row]);
    }

    [MethodImpl(Compile.Hot)]
    private ReadOnlySpan<T> ReadStrategies()
    {
        Span<T> z = _result;
        int columns = _data.Columns;
        z.Clear();
        foreach (Line line in (ReadOnlySpan<Line>)[_rows, _columns])
        {
            for (int k = 0; k < line.Count; k++)
            {
                // A degenerate basis holds strategies whose weight is only rounding, and they are not played.
                (int label, double weight) = (line.Labels[k], line.Values[k]);
                if ((line == _rows) == (label < columns) && weight > 100 * Precision.Epsilon<double>())
                {
                    z[label] = (weight * _scales[label]).To<T>();
                }
            }
        }

        Elementwise.Scale((1 / Reduction.Sum<T>(z[..columns])).To<T>(), z[..columns], z[..columns]);
        Elementwise.Scale((1 / Reduction.Sum<T>(z[columns..])).To<T>(), z[columns..], z[columns..]);
        return z;
    }

    /// <summary>The values of the tableau's rows, or the reduced costs of its columns, with their slopes in mu.</summary>
    private sealed class Line(int capacity)
    {
        private readonly double[] _values = new double[capacity], _slopes = new double[capacity];

        /// <summary>The strategy, as an index into z, that each entry stands for.</summary>
        public int[] Labels { get; } = new int[capacity];

        public int Count { get; set; }

        public Span<double> Values => _values.AsSpan(0, Count);

        public Span<double> Slopes => _slopes.AsSpan(0, Count);

        [MethodImpl(Compile.Hot)]
        public (int Index, double Mu) FirstToTurnNegative()
        {
            ReadOnlySpan<double> values = Values, slopes = Slopes;
            (int index, double mu) = (-1, Rounding);
            for (int k = 0; k < values.Length; k++)
            {
                if (values[k] + (mu * slopes[k]) < 0 && slopes[k] > 0)
                {
                    (index, mu) = (k, -values[k] / slopes[k]);
                }
            }

            return (index, mu);
        }

        /// <summary>Takes part in a pivot, given the tableau's parallel line through it.</summary>
        [MethodImpl(Compile.Hot)]
        public void Eliminate(int pivot, ReadOnlySpan<double> entries, double sign)
        {
            Span<double> values = Values, slopes = Slopes;
            double value = values[pivot] / entries[pivot], slope = slopes[pivot] / entries[pivot];
            Elementwise.Combine<double>(1, values, -value, entries[..Count], values);
            Elementwise.Combine<double>(1, slopes, -slope, entries[..Count], slopes);
            (values[pivot], slopes[pivot]) = (sign * value, sign * slope);
        }
    }
}
