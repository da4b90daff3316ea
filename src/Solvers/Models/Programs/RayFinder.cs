namespace HpcSaddle.Solvers;

/// <summary>Looks among the iterates for a proof that a program is infeasible or unbounded, for a <see cref="RayJudge{T}"/>.</summary>
internal sealed class RayFinder<T>(ProgramData<T> data, Buffer<double> scratch, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Dust = RayJudge<T>.Dust;

    private readonly RayJudge<T> _judge = new(leastGain: 1e-10, forgivenFlaw: 1e-11);
    private readonly int _columns = data.Columns;

    // The point of the last search. Once a ray is found, it takes the place of x or of y here.
    private readonly Buffer<T> _previous = new(data.Columns + data.Rows);
    private Range _ray;
    private bool _hasDescent;

    /// <summary>The proof, with largest entry 1, once there is one.</summary>
    public ReadOnlySpan<T> Ray => _previous.Span[_ray];

    private Span<double> Xs => scratch[.._columns];

    private Span<double> Ys => scratch[_columns..];

    public void Reset()
    {
        _judge.Reset();
        _ray = ..0;
        _hasDescent = false;
        _previous.Span.Clear();
    }

    /// <summary>
    /// Looks for a row that no x within its bounds can meet, by more than the tolerance on that row's own scale. Its ray is a
    /// unit vector. Beside rows with large bounds, the norm of the residual might not notice it.
    /// </summary>
    public bool FindImpossibleRow(ReadOnlySpan<double> floors)
    {
        // Of rows that different processes hold, the first process's is the proof.
        (int row, double sign) = FirstImpossibleRow(floors);
        Spread rows = data.Spread.Rows;
        double own = sign != 0 ? (rows.IsSplit ? rows.Rank : 0) : double.PositiveInfinity, first = rows.Min(own);
        if (double.IsInfinity(first))
        {
            return false;
        }

        _ray = _columns..;
        if (own == first)
        {
            _previous[_columns + row] = sign.To<T>();
        }

        return true;
    }

    public Finding Find(ReadOnlySpan<T> z, IDrifting<T> method, long iterations, bool isFeasible) =>
        new(Search(z, method, iterations, isFeasible), _judge.Evidence, _hasDescent);

    [MethodImpl(Compile.Hot)]
    private (int Row, double Sign) FirstImpossibleRow(ReadOnlySpan<double> floors)
    {
        const int Batch = 1024;
        Span<Reach> reaches = stackalloc Reach[Math.Min(Batch, data.Rows)];
        double slack = Math.Max(context.Options.Tolerance, 1e-9);
        for (int first = 0; first < data.Rows; first += reaches.Length)
        {
            reaches = reaches[..Math.Min(Batch, data.Rows - first)];
            for (int k = 0; k < reaches.Length; k++)
            {
                reaches[k] = ReachOf(first + k, data.Spread.Rows.Once(floors[first + k]));
            }

            data.Spread.Columns.Sum(MemoryMarshal.Cast<Reach, double>(reaches));
            for (int k = 0; k < reaches.Length; k++)
            {
                (double least, double most, double terms) = reaches[k];
                double low = data.RowLower[first + k].ToDouble(), high = data.RowUpper[first + k].ToDouble();
                double sign = low - most > slack * (terms + Math.Abs(low)) ? 1 : least - high > slack * (terms + Math.Abs(high)) ? -1 : 0;
                if (sign != 0)
                {
                    return (first + k, sign);
                }
            }
        }

        return default;
    }

    [MethodImpl(Compile.Inline)]
    private Reach ReachOf(int row, double terms)
    {
        ReadOnlySpan<int> starts = data.Matrix.RowStarts, indices = data.Matrix.ColumnIndices;
        ReadOnlySpan<T> values = data.Matrix.Values, lower = data.Lower, upper = data.Upper;
        double least = 0, most = 0;
        for (int k = starts[row]; k < starts[row + 1] && (double.IsFinite(least) || double.IsFinite(most)); k++)
        {
            double value = values[k].ToDouble(), from = lower[indices[k]].ToDouble(), to = upper[indices[k]].ToDouble();
            (double small, double large) = value == 0 ? (0, 0) : value > 0 ? (value * from, value * to) : (value * to, value * from);
            (least, most) = (least + small, most + large);
            terms += (double.IsFinite(small) ? Math.Abs(small) : 0) + (double.IsFinite(large) ? Math.Abs(large) : 0);
        }

        return new(least, most, terms);
    }

    private SolveStatus Search(ReadOnlySpan<T> z, IDrifting<T> method, long iterations, bool isFeasible)
    {
        if (_hasDescent && isFeasible)
        {
            return SolveStatus.Unbounded;
        }

        if (!_judge.IsDue(iterations, method))
        {
            return SolveStatus.NotSolved;
        }

        ReadOnlySpan<T> drift = method.Drift() is { IsEmpty: false } known ? known : z;
        Range xs = .._columns, ys = _columns..;
        Span<T> sinceLast = _previous;
        _judge.Evidence = 0;
        Elementwise.Combine(T.One, z[ys], -T.One, sinceLast[ys], sinceLast[ys]);
        if (!isFeasible && (ProvesInfeasible(drift[ys], z[xs], Dust) || ProvesInfeasible(drift[ys], z[xs]) || ProvesInfeasible(sinceLast[ys], z[xs])
            || ProvesInfeasible(z[ys], z[xs])))
        {
            Keep(Ys, ys, data.Spread.Rows);
            return SolveStatus.Infeasible;
        }

        z[ys].CopyTo(_previous.Span[ys]);
        if (!_hasDescent)
        {
            Elementwise.Combine(T.One, z[xs], -T.One, sinceLast[xs], sinceLast[xs]);
            if (Descends(drift[xs], z[ys], Dust) || Descends(drift[xs], z[ys]) || Descends(sinceLast[xs], z[ys]))
            {
                Keep(Xs, xs, data.Spread.Columns);
                _hasDescent = true;
                _judge.Evidence = 0;
                return SolveStatus.NotSolved;
            }

            z[xs].CopyTo(_previous.Span[xs]);
        }

        _judge.Postpone(iterations);
        return SolveStatus.NotSolved;
    }

    /// <summary>Farkas: prices y for the rows and -A'y for the variables, all payable, whose payments sum to more than 0.</summary>
    [MethodImpl(Compile.Hot)]
    private bool ProvesInfeasible(ReadOnlySpan<T> candidate, ReadOnlySpan<T> x, double dust = 0)
    {
        ReadOnlySpan<double> columnScales = data.EvenScales[.._columns], rowScales = data.EvenScales[_columns..];
        Span<double> prices = Ys, reduced = Xs;
        double least = dust * TypicalSizes.Largest(candidate, rowScales, data.Spread.Rows);
        RayTally tally = default;
        for (int i = 0; i < prices.Length; i++)
        {
            double low = data.RowLower[i].ToDouble(), high = data.RowUpper[i].ToDouble(), entry = candidate[i].ToDouble();
            if ((prices[i] = Math.Abs(entry) > least * rowScales[i] ? Prices.Payable(-entry, low, high) : 0) != 0)
            {
                tally.Earn(Prices.Payment(prices[i], low, high));
                tally.Length += Square(prices[i] / rowScales[i]);
                tally.DataSize += Square(Math.Max(low, Math.Min(high, 0)) * rowScales[i]);
            }
        }

        tally = data.Spread.Rows.IsCounted ? tally.Sum(data.Spread.Rows) : default;
        data.Spread.MultiplyTransposed(data.MatrixCopy.Exact, -1, prices, 0, reduced, context.Team);
        for (int j = 0; j < reduced.Length; j++)
        {
            double low = data.Lower[j].ToDouble(), high = data.Upper[j].ToDouble(), payable = Prices.Payable(reduced[j], low, high);
            tally.Earn(Prices.Payment(payable, low, high));
            tally.Flaw += Square((reduced[j] - payable) * columnScales[j]);
            tally.PointSize += reduced[j] == 0 ? 0 : Square(x[j].ToDouble() / columnScales[j]);
        }

        return _judge.IsProof(tally.Sum(data.Spread.Columns));
    }

    /// <summary>A direction that lowers the cost and can be followed for ever: no bound stops it, and Q does not bend it.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Descends(ReadOnlySpan<T> candidate, ReadOnlySpan<T> y, double dust = 0)
    {
        ReadOnlySpan<double> columnScales = data.EvenScales[.._columns], rowScales = data.EvenScales[_columns..];
        Span<double> direction = Xs, activities = Ys;
        double least = dust * TypicalSizes.Largest(candidate, columnScales, data.Spread.Columns);
        RayTally tally = default;
        for (int j = 0; j < direction.Length; j++)
        {
            double low = data.Lower[j].ToDouble(), high = data.Upper[j].ToDouble(), entry = candidate[j].ToDouble();
            if ((direction[j] = Math.Abs(entry) > least * columnScales[j] ? Prices.Unending(entry, low, high) : 0) != 0)
            {
                tally.Earn(-data.Costs[j].ToDouble() * direction[j]);
                tally.Length += Square(direction[j] / columnScales[j]);
                tally.DataSize += Square(data.Costs[j].ToDouble() * columnScales[j]);
            }
        }

        tally = tally.Sum(data.Spread.Columns);
        if (tally.Gain <= 0)
        {
            return false;
        }

        tally = data.Spread.Columns.IsCounted ? tally : default;
        data.Spread.Multiply(data.MatrixCopy.Exact, direction, activities, context.Team);
        for (int i = 0; i < activities.Length; i++)
        {
            double unending = Prices.Unending(activities[i], data.RowLower[i].ToDouble(), data.RowUpper[i].ToDouble());
            tally.Flaw += Square((activities[i] - unending) * rowScales[i]);
            tally.PointSize += activities[i] == 0 ? 0 : Square(y[i].ToDouble() / rowScales[i]);
        }

        tally = tally.Sum(data.Spread.Rows);
        tally.Flaw += tally.Length * Bending(direction);
        return _judge.IsProof(tally);
    }

    /// <summary>|Qd|^2 / |d|^2, in the units that give Q a diagonal of 1.</summary>
    private double Bending(ReadOnlySpan<double> direction)
    {
        double image = 0, length = 0;
        for (int row = 0; row < data.Curvatures.Length; row++)
        {
            if (data.Curvatures[row] > 0)
            {
                image += Square(new RowView<double>(data.HessianCopy!.Exact).Dot(row, direction)) / data.Curvatures[row];
                length += Square(direction[row]) * data.Curvatures[row];
            }
        }

        return image == 0 ? 0 : image / length;
    }

    private void Keep(Span<double> ray, Range place, Spread side)
    {
        Elementwise.Scale(1 / side.Max(Reduction.MaxNorm<double>(ray)), ray, ray);
        Elementwise.Convert<double, T>(ray, _previous.Span[_ray = place]);
    }

    [MethodImpl(Compile.Inline)]
    private static double Square(double value) => value * value;

    /// <summary>The least and the most that a row's activity can be, and the sizes of the finite terms.</summary>
    private readonly record struct Reach(double Least, double Most, double Terms);
}
