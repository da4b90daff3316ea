namespace HpcSaddle.Solvers;

/// <summary>
/// Looks among the iterates for a proof that a program is infeasible or unbounded. A candidate ray has a gain (its
/// objective) and a flaw (the norm of what keeps it from being a ray), and proves that any solution is at least gain / flaw
/// long. It is accepted when that is many orders of magnitude more than both the data and the present iterate suggest.
/// Lengths are taken in equilibrated units and only their ratios matter, so the test does not depend on any scale.
/// </summary>
internal sealed class RayFinder<T>(ProgramData<T> data, Buffer<double> scratch, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _columns = data.Columns;

    // The point of the last search. Once a ray is found, it takes the place of x or of y here.
    private readonly Buffer<T> _previous = new(data.Columns + data.Rows);
    private long _nextSearch, _recordIteration;
    private double _evidence, _record;
    private Range _ray;
    private bool _hasDescent;

    /// <summary>The proof, with largest entry 1, once there is one.</summary>
    public ReadOnlySpan<T> Ray => _previous.Span[_ray];

    private static double Remoteness => typeof(T) == typeof(double) ? 1e8 : 1e6;

    private Span<double> Xs => scratch[.._columns];

    private Span<double> Ys => scratch[_columns..];

    public void Reset()
    {
        (_nextSearch, _ray, _hasDescent, _record, _recordIteration, _evidence) = (64, ..0, false, 0, 0, 0);
        _previous.Span.Clear();
    }

    /// <summary>
    /// Looks for a row that no x within its bounds can meet, by more than the tolerance on that row's own scale. Its ray is a
    /// unit vector. Beside rows with large bounds, the norm of the residual might not notice it.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public bool FindImpossibleRow()
    {
        ReadOnlySpan<int> starts = data.Matrix.RowStarts, indices = data.Matrix.ColumnIndices;
        ReadOnlySpan<T> values = data.Matrix.Values, lower = data.Lower, upper = data.Upper;
        for (int row = 0; row < data.Rows; row++)
        {
            double low = data.RowLower[row].ToDouble(), high = data.RowUpper[row].ToDouble(), least = 0, most = 0, terms = 1;
            for (int k = starts[row]; k < starts[row + 1] && (double.IsFinite(least) || double.IsFinite(most)); k++)
            {
                double value = values[k].ToDouble(), from = lower[indices[k]].ToDouble(), to = upper[indices[k]].ToDouble();
                (double small, double large) = value == 0 ? (0, 0) : value > 0 ? (value * from, value * to) : (value * to, value * from);
                (least, most) = (least + small, most + large);
                terms += (double.IsFinite(small) ? Math.Abs(small) : 0) + (double.IsFinite(large) ? Math.Abs(large) : 0);
            }

            double slack = Math.Max(context.Options.Tolerance, 1e-9);
            double sign = low - most > slack * (terms + Math.Abs(low)) ? 1 : least - high > slack * (terms + Math.Abs(high)) ? -1 : 0;
            if (sign != 0)
            {
                _ray = _columns..;
                _previous[_columns + row] = sign.To<T>();
                return true;
            }
        }

        return false;
    }

    public Finding Find(ReadOnlySpan<T> z, IDrifting<T> method, long iterations, bool isFeasible) =>
        new(Search(z, method, iterations, isFeasible), _evidence, _hasDescent);

    private SolveStatus Search(ReadOnlySpan<T> z, IDrifting<T> method, long iterations, bool isFeasible)
    {
        if (_hasDescent && isFeasible)
        {
            return SolveStatus.Unbounded;
        }

        if (iterations < _nextSearch)
        {
            return SolveStatus.NotSolved;
        }

        ReadOnlySpan<double> scales = data.EvenScales(scratch, CancellationToken.None);
        ReadOnlySpan<T> drift = method.Drift() is { IsEmpty: false } known ? known : z;
        Range xs = .._columns, ys = _columns..;
        Span<T> sinceLast = _previous;
        _evidence = 0;
        Elementwise.Combine(T.One, z[ys], -T.One, sinceLast[ys], sinceLast[ys]);
        double size = Math.Max(Length(z[xs], scales[xs]), BoundSize(scales[ys]));
        if (!isFeasible && (ProvesInfeasible(drift[ys], scales, size) || ProvesInfeasible(sinceLast[ys], scales, size) || ProvesInfeasible(z[ys], scales, size)))
        {
            Keep(Ys, ys);
            return SolveStatus.Infeasible;
        }

        z[ys].CopyTo(_previous.Span[ys]);
        if (!_hasDescent)
        {
            Elementwise.Combine(T.One, z[xs], -T.One, sinceLast[xs], sinceLast[xs]);
            size = Math.Max(Length(z[ys], scales[ys]), CostSize(scales[xs]));
            if (Descends(drift[xs], scales, size) || Descends(sinceLast[xs], scales, size))
            {
                Keep(Xs, xs);
                _hasDescent = true;
                _evidence = 0;
                return SolveStatus.NotSolved;
            }

            z[xs].CopyTo(_previous.Span[xs]);
        }

        // A search costs three certificates, so it is made often only while rays look promising.
        _nextSearch = iterations + (_evidence > 1 ? iterations / 8 : iterations);
        DiscountStaleEvidence(iterations);
        return SolveStatus.NotSolved;
    }

    /// <summary>The method holds its steps still on the evidence. If that has stopped helping, it gets a spell without.</summary>
    private void DiscountStaleEvidence(long iterations)
    {
        if (_evidence > 10 * _record || iterations > 8 * _recordIteration)
        {
            (_record, _recordIteration) = (_evidence, iterations);
        }

        _evidence = iterations > 3 * _recordIteration ? 0 : _evidence;
    }

    /// <summary>
    /// Whether a ray of some length is a proof. A flaw at the level of rounding is forgiven, since a program that is only
    /// just infeasible has so small a gain that no computed ray could pass otherwise.
    /// </summary>
    private bool IsProof(double gain, double gainTerms, double flaw, double length, double size)
    {
        double evidence = gain > 1e-10 * gainTerms ? (flaw == 0 ? double.PositiveInfinity : gain / flaw / size) : 0;
        _evidence = Math.Max(_evidence, evidence);
        return evidence >= (flaw <= 1e-11 * length ? 1e4 : Remoteness);
    }

    /// <summary>Farkas: prices y for the rows and -A'y for the variables, all payable, whose payments sum to more than 0.</summary>
    [MethodImpl(Compile.Hot)]
    private bool ProvesInfeasible(ReadOnlySpan<T> candidate, ReadOnlySpan<double> scales, double size)
    {
        Span<double> prices = Ys, reduced = Xs;
        double gain = 0, terms = 0, flaw = 0, length = 0;
        for (int i = 0; i < prices.Length; i++)
        {
            double low = data.RowLower[i].ToDouble(), high = data.RowUpper[i].ToDouble();
            prices[i] = Prices.Payable(-candidate[i].ToDouble(), low, high);
            double payment = Prices.Payment(prices[i], low, high);
            (gain, terms, length) = (gain + payment, terms + Math.Abs(payment), length + Square(prices[i] / scales[_columns + i]));
        }

        data.MatrixCopy.Exact.MultiplyTransposed(-1, prices, 0, reduced, context.Team);
        for (int j = 0; j < reduced.Length; j++)
        {
            double low = data.Lower[j].ToDouble(), high = data.Upper[j].ToDouble();
            double payable = Prices.Payable(reduced[j], low, high), payment = Prices.Payment(payable, low, high);
            (gain, terms, flaw) = (gain + payment, terms + Math.Abs(payment), flaw + Square((reduced[j] - payable) * scales[j]));
        }

        return IsProof(gain, terms, Math.Sqrt(flaw), Math.Sqrt(length), size);
    }

    /// <summary>A direction that lowers the cost and can be followed for ever: no bound stops it, and Q does not bend it.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Descends(ReadOnlySpan<T> candidate, ReadOnlySpan<double> scales, double size)
    {
        Span<double> direction = Xs, activities = Ys;
        double gain = 0, terms = 0, flaw = 0, length = 0;
        for (int j = 0; j < direction.Length; j++)
        {
            direction[j] = Prices.Unending(candidate[j].ToDouble(), data.Lower[j].ToDouble(), data.Upper[j].ToDouble());
            double saving = -data.Costs[j].ToDouble() * direction[j];
            (gain, terms, length) = (gain + saving, terms + Math.Abs(saving), length + Square(direction[j] / scales[j]));
        }

        if (gain <= 0)
        {
            return false;
        }

        data.MatrixCopy.Exact.Multiply(direction, activities, context.Team);
        for (int i = 0; i < activities.Length; i++)
        {
            double unending = Prices.Unending(activities[i], data.RowLower[i].ToDouble(), data.RowUpper[i].ToDouble());
            flaw += Square((activities[i] - unending) * scales[_columns + i]);
        }

        return IsProof(gain, terms, Math.Sqrt(flaw + Bending(direction, scales)), Math.Sqrt(length), size);
    }

    /// <summary>The squared norm of Qd, each row of Q normalised like those of A.</summary>
    private double Bending(ReadOnlySpan<double> direction, ReadOnlySpan<double> scales)
    {
        double sum = 0;
        for (int row = 0; data.HessianCopy?.Exact is { } hessian && row < _columns; row++)
        {
            double product = 0, squares = 0;
            for (int k = hessian.RowStarts[row]; k < hessian.RowStarts[row + 1]; k++)
            {
                product += hessian.Values[k] * direction[hessian.ColumnIndices[k]];
                squares += Square(hessian.Values[k] * scales[hessian.ColumnIndices[k]]);
            }

            sum += squares > 0 ? product * product / squares : 0;
        }

        return sum;
    }

    private void Keep(Span<double> ray, Range place)
    {
        Elementwise.Scale(1 / Reduction.MaxNorm<double>(ray), ray, ray);
        Elementwise.Convert<double, T>(ray, _previous.Span[_ray = place]);
    }

    [MethodImpl(Compile.Hot)]
    private static double Length(ReadOnlySpan<T> vector, ReadOnlySpan<double> scales)
    {
        double squares = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            squares += Square(vector[i].ToDouble() / scales[i]);
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The length of x that the rows' bounds suggest: those that 0 does not meet.</summary>
    [MethodImpl(Compile.Hot)]
    private double BoundSize(ReadOnlySpan<double> scales)
    {
        double squares = 0;
        for (int i = 0; i < data.Rows; i++)
        {
            squares += Square(T.Max(data.RowLower[i], T.Min(data.RowUpper[i], T.Zero)).ToDouble() * scales[i]);
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The length of y that the costs suggest.</summary>
    [MethodImpl(Compile.Hot)]
    private double CostSize(ReadOnlySpan<double> scales)
    {
        double squares = 0;
        for (int j = 0; j < _columns; j++)
        {
            squares += Square(data.Costs[j].ToDouble() * scales[j]);
        }

        return Math.Sqrt(squares);
    }

    [MethodImpl(Compile.Inline)]
    private static double Square(double value) => value * value;
}
