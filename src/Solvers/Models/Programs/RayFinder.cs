namespace HpcSaddle.Solvers;

/// <summary>
/// Looks among the iterates for a proof that a program is infeasible or unbounded. A candidate ray has a gain (its
/// objective) and a flaw (the norm of what keeps it from being a ray), and proves that any solution is at least gain / flaw
/// long. It is accepted when that is many orders of magnitude more than both the data and the present iterate suggest.
/// Lengths are taken in equilibrated units and only their ratios matter, so the test does not depend on any scale.
/// </summary>
internal sealed class RayFinder<T>(ProgramData<T> data, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _columns = data.Columns;

    // Variables first and then rows, as in z.
    private readonly double[] _scales = new double[data.Columns + data.Rows], _vector = new double[data.Columns + data.Rows];
    private readonly Buffer<T> _previous = new(data.Columns + data.Rows);
    private readonly double[] _ray = new double[Math.Max(data.Columns, data.Rows)];
    private long _nextSearch;
    private int _rayLength;
    private bool _hasScales, _hasPrevious, _hasDescent;

    /// <summary>The proof, with largest entry 1, once there is one.</summary>
    public ReadOnlySpan<double> Ray => _ray.AsSpan(0, _rayLength);

    private static double Remoteness => typeof(T) == typeof(double) ? 1e8 : 1e6;

    private Span<double> Xs => _vector.AsSpan(0, _columns);

    private Span<double> Ys => _vector.AsSpan(_columns);

    public void Reset() => (_nextSearch, _rayLength, _hasScales, _hasPrevious, _hasDescent, data.RayEvidence) = (64, 0, false, false, false, 0);

    public SolveStatus Find(ReadOnlySpan<T> z, Stepper<T> stepper, long iterations, bool isFeasible)
    {
        if (_hasDescent && isFeasible)
        {
            return SolveStatus.Unbounded;
        }

        if (iterations < _nextSearch)
        {
            return SolveStatus.NotSolved;
        }

        if (!_hasScales)
        {
            _hasScales = true;
            ComputeScales();
        }

        data.RayEvidence = 0;
        ReadOnlySpan<T> drift = stepper.Drift();
        Elementwise.Combine(T.One, z, _hasPrevious ? -T.One : T.Zero, _previous, _previous.Span);
        double xSize = Math.Max(Length(z, 0, _columns), BoundSize()), ySize = Math.Max(Length(z, _columns, z.Length), CostSize());
        if (!isFeasible && (ProvesInfeasible(drift, xSize) || ProvesInfeasible(_previous, xSize) || ProvesInfeasible(z, xSize)))
        {
            return SolveStatus.Infeasible;
        }

        bool descends = !_hasDescent && (Descends(drift, ySize) || Descends(_previous, ySize));

        // A search costs three certificates, so it is made often only while rays look promising.
        _nextSearch = iterations + (data.RayEvidence > 1 ? iterations / 8 : iterations);
        z.CopyTo(_previous);
        _hasPrevious = true;
        if (descends && !isFeasible)
        {
            // The program may still be infeasible. Without costs the method settles that, one way or the other.
            (_hasDescent, _hasPrevious, data.RayEvidence) = (true, false, 0);
            data.Costs.Span.Clear();
            _previous.Span.Clear();
            Projection.Box<T>(_previous[.._columns], data.Lower, data.Upper, _previous[.._columns]);
            CancellationToken cancellation = context.Cancellation;
            context.Cancellation = default;
            stepper.Prepare(Changes.Vectors | Changes.Cold);
            context.Cancellation = cancellation;
            stepper.Start(_previous);
        }

        return descends && isFeasible ? SolveStatus.Unbounded : SolveStatus.NotSolved;
    }

    /// <summary>
    /// Whether a ray of some length is a proof. A flaw at the level of rounding is forgiven, since a program that is only
    /// just infeasible has so small a gain that no computed ray could pass otherwise.
    /// </summary>
    private bool IsProof(double gain, double gainTerms, double flaw, double length, double size)
    {
        double evidence = gain > 1e-10 * gainTerms ? (flaw == 0 ? double.PositiveInfinity : gain / flaw / size) : 0;
        data.RayEvidence = Math.Max(data.RayEvidence, evidence);
        return evidence >= (flaw <= 1e-11 * length ? 1e4 : Remoteness);
    }

    /// <summary>Farkas: prices y for the rows and -A'y for the variables, all payable, whose payments sum to more than 0.</summary>
    [MethodImpl(Compile.Hot)]
    private bool ProvesInfeasible(ReadOnlySpan<T> candidate, double size)
    {
        if (candidate.IsEmpty)
        {
            return false;
        }

        Span<double> prices = Ys, reduced = Xs;
        double gain = 0, terms = 0, flaw = 0, length = 0;
        for (int i = 0; i < prices.Length; i++)
        {
            double low = data.RowLower[i].ToDouble(), high = data.RowUpper[i].ToDouble();
            prices[i] = Bounds.Payable(-candidate[_columns + i].ToDouble(), low, high);
            double payment = Bounds.Payment(prices[i], low, high);
            (gain, terms, length) = (gain + payment, terms + Math.Abs(payment), length + Square(prices[i] / _scales[_columns + i]));
        }

        data.MatrixCopy.Exact.MultiplyTransposed(-1, prices, 0, reduced, context.Team);
        for (int j = 0; j < reduced.Length; j++)
        {
            double low = data.Lower[j].ToDouble(), high = data.Upper[j].ToDouble();
            double payable = Bounds.Payable(reduced[j], low, high), payment = Bounds.Payment(payable, low, high);
            (gain, terms, flaw) = (gain + payment, terms + Math.Abs(payment), flaw + Square((reduced[j] - payable) * _scales[j]));
        }

        return IsProof(gain, terms, Math.Sqrt(flaw), Math.Sqrt(length), size) && Keep(prices);
    }

    /// <summary>A direction that lowers the cost and can be followed for ever: no bound stops it, and Q does not bend it.</summary>
    [MethodImpl(Compile.Hot)]
    private bool Descends(ReadOnlySpan<T> candidate, double size)
    {
        Span<double> direction = Xs, activities = Ys;
        double gain = 0, terms = 0, flaw = 0, length = 0;
        for (int j = 0; j < direction.Length && !candidate.IsEmpty; j++)
        {
            direction[j] = Bounds.Unending(candidate[j].ToDouble(), data.Lower[j].ToDouble(), data.Upper[j].ToDouble());
            double saving = -data.TrueCosts[j].ToDouble() * direction[j];
            (gain, terms, length) = (gain + saving, terms + Math.Abs(saving), length + Square(direction[j] / _scales[j]));
        }

        if (gain <= 0)
        {
            return false;
        }

        data.MatrixCopy.Exact.Multiply(direction, activities, context.Team);
        for (int i = 0; i < activities.Length; i++)
        {
            double unending = Bounds.Unending(activities[i], data.RowLower[i].ToDouble(), data.RowUpper[i].ToDouble());
            flaw += Square((activities[i] - unending) * _scales[_columns + i]);
        }

        return IsProof(gain, terms, Math.Sqrt(flaw + Bending(direction)), Math.Sqrt(length), size) && Keep(direction);
    }

    /// <summary>The squared norm of Qd, each row of Q normalised like those of A.</summary>
    private double Bending(ReadOnlySpan<double> direction)
    {
        double sum = 0;
        for (int row = 0; data.HessianCopy?.Exact is { } hessian && row < _columns; row++)
        {
            double product = 0, squares = 0;
            for (int k = hessian.RowStarts[row]; k < hessian.RowStarts[row + 1]; k++)
            {
                product += hessian.Values[k] * direction[hessian.ColumnIndices[k]];
                squares += Square(hessian.Values[k] * _scales[hessian.ColumnIndices[k]]);
            }

            sum += squares > 0 ? product * product / squares : 0;
        }

        return sum;
    }

    private bool Keep(ReadOnlySpan<double> ray)
    {
        _rayLength = ray.Length;
        Elementwise.Scale(1 / Reduction.MaxNorm(ray), ray, _ray.AsSpan(0, _rayLength));
        return true;
    }

    private void ComputeScales()
    {
        _scales.AsSpan().Fill(1);
        for (int pass = 0; pass < 3; pass++)
        {
            Equilibration.Bound(data.Matrix, _scales.AsSpan(_columns), _scales.AsSpan(0, _columns), _vector, default);
        }
    }

    [MethodImpl(Compile.Hot)]
    private double Length(ReadOnlySpan<T> z, int first, int end)
    {
        double squares = 0;
        for (int i = first; i < end; i++)
        {
            squares += Square(z[i].ToDouble() / _scales[i]);
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The length of x that the rows' bounds suggest: those that 0 does not meet.</summary>
    [MethodImpl(Compile.Hot)]
    private double BoundSize()
    {
        double squares = 0;
        for (int i = 0; i < data.Rows; i++)
        {
            squares += Square(T.Max(data.RowLower[i], T.Min(data.RowUpper[i], T.Zero)).ToDouble() * _scales[_columns + i]);
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The length of y that the costs suggest.</summary>
    [MethodImpl(Compile.Hot)]
    private double CostSize()
    {
        double squares = 0;
        for (int j = 0; j < _columns; j++)
        {
            squares += Square(data.TrueCosts[j].ToDouble() * _scales[j]);
        }

        return Math.Sqrt(squares);
    }

    [MethodImpl(Compile.Inline)]
    private static double Square(double value) => value * value;
}
