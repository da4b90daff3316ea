namespace HpcSaddle.Solvers;

/// <summary>
/// The KKT certificate of a linear or quadratic program, in double on the user's data: the test on norms, and the
/// <see cref="UnitFreeTest{T}"/>. x is first put inside its bounds and y given its allowed signs, and that is the point returned.
/// </summary>
internal sealed class ProgramCertifier<T> : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // People write a huge bound for none. A row's must not loosen the test of every other row, so |b| counts only up to this
    // many times the size of the activities.
    private const double LooseRows = 100;

    private readonly ProgramData<T> _data;
    private readonly SolveContext _context;
    private readonly RayFinder<T> _rays;
    private readonly UnitFreeTest<T> _unitFree;

    // x, the row duals and the reduced costs, as the user gets them.
    private readonly Buffer<T> _answer;

    // x and the duals of the minimisation, unless the answer is in double; the reduced costs and Ax.
    private readonly Buffer<double> _widened, _images;

    // Empty but for a QP in float.
    private readonly Buffer<T> _refitted;
    private double _lastError;

    // 1 + |c| and 1 + |b|, where b holds each row's larger finite bound.
    private double _costScale, _boundScale;
    private bool _isPlainlyInfeasible;

    public ProgramCertifier(ProgramData<T> data, SolveContext context)
    {
        (_data, _context) = (data, context);
        _answer = new((2 * data.Columns) + data.Rows);
        _images = new(data.Columns + data.Rows);
        _widened = new(typeof(T) == typeof(double) ? 0 : _images.Length);
        _refitted = new(data.Hessian is null ? 0 : _widened.Length);
        _rays = new(data, _images, context);
        _unitFree = new(data, context);
    }

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> X => _answer[.._data.Columns];

    /// <summary>Of the point last evaluated, in the user's sense.</summary>
    public ReadOnlySpan<T> RowDuals => _answer.Slice(_data.Columns, _data.Rows);

    /// <summary>Of the point last evaluated, in the user's sense.</summary>
    public ReadOnlySpan<T> ReducedCosts => _answer[_images.Length..];

    public ReadOnlySpan<T> Ray => _rays.Ray;

    /// <summary>Of the point last evaluated: the entry of z that is furthest from its conditions, and whether it is a violated row.</summary>
    public (int Entry, bool IsViolation) Worst =>
        (_unitFree.WorstEntry <= int.MaxValue ? (int)_unitFree.WorstEntry : -1, _unitFree.WorstIsViolation);

    public override bool FindsRays => true;

    /// <summary>
    /// A variable's bound this many times further away than 1 + |x| is left out of the dual, which proves more and not less.
    /// So is any distant bound under a reduced cost that is mere rounding. Their product would keep the gap open for ever.
    /// </summary>
    private static double FarBound => typeof(T) == typeof(double) ? 1e9 : 1e3;

    public override void BeginRun()
    {
        _data.Refresh();
        for (int i = 0; i < _data.Rows; i++)
        {
            _images[i] = ProgramData<T>.LargerFiniteBound(_data.RowLower[i], _data.RowUpper[i]);
        }

        _costScale = 1 + _data.Spread.Columns.Norm(Reduction.Norm<T>(_data.Costs));
        _boundScale = 1 + _data.Spread.Rows.Norm(Reduction.Norm<double>(_images[.._data.Rows]));
        _unitFree.Prepare();
        _rays.Reset();
        _isPlainlyInfeasible = _data.HasCrossedBounds || _rays.FindImpossibleRow(_unitFree.RowFloors);
    }

    public override void MoveIntoDomain(Span<T> z) => Projection.Box<T>(z[.._data.Columns], _data.Lower, _data.Upper, z[.._data.Columns]);

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        int columns = _data.Columns;
        Span<double> point = typeof(T) == typeof(double) ? MemoryMarshal.Cast<T, double>(_answer[..z.Length]) : _widened;
        Projection.Box(z[..columns], _data.Lower, _data.Upper, _answer[..columns], _context.Team);
        Elementwise.Convert<T, double>(X, point[..columns]);
        Certificate norms = TestNorms(z[columns..], point);
        (double error, double violation) = _unitFree.Measure(point, _images);

        // Adding 0 turns -0 into 0.
        Elementwise.Scale<double>(_data.Sense, point[columns..], point[columns..], _context.Team, b: 0);
        Elementwise.Scale<double>(_data.Sense, _images[..columns], _images[..columns], _context.Team, b: 0);
        Elementwise.Convert<double, T>(point[columns..], _answer[columns..z.Length]);
        Elementwise.Convert<double, T>(_images[..columns], _answer[z.Length..]);
        _lastError = norms.Error;
        return norms with
        {
            Error = _isPlainlyInfeasible ? double.PositiveInfinity : _context.Options.ErrorOf(norms.Error, error),
            Violation = _context.Options.ErrorOf(norms.Violation, violation),
        };
    }

    public override Finding FindRay(ReadOnlySpan<T> z, in Certificate certificate, IDrifting<T> method, long iterations) => _isPlainlyInfeasible
        ? new(SolveStatus.Infeasible)
        : _rays.Find(z, method, iterations, isFeasible: certificate.Violation <= _context.Options.Tolerance);

    /// <summary>
    /// Rounding a QP's point to float leaves reduced costs that add up in their norm. So near the tolerance each variable with
    /// curvature is fitted to the others as they are, and rounded so that what is left presses on a bound that exists.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations)
    {
        if (_refitted.Length == 0 || !(_lastError > _context.Options.Tolerance && _lastError < 30 * _context.Options.Tolerance))
        {
            return default;
        }

        Span<double> x = _widened[.._data.Columns], prices = _images[.._data.Columns];
        var hessian = new RowView<double>(_data.HessianCopy!.Exact);
        z.CopyTo(_refitted);
        Elementwise.Convert<T, double>(z, _widened);
        _data.MatrixCopy.Exact.MultiplyTransposed(_widened[x.Length..], prices, _context.Team);
        for (int j = 0; j < x.Length; j++)
        {
            double reducedCost = _data.Costs[j].ToDouble() + prices[j] + hessian.Dot(j, x);
            double best = _data.Curvatures[j] > 0 ? x[j] - (reducedCost / _data.Curvatures[j]) : x[j];
            T rounded = best.To<T>(), low = _data.Lower[j], high = _data.Upper[j];
            rounded = rounded.ToDouble() < best && T.IsFinite(low) && T.IsInfinity(high) ? T.BitIncrement(rounded)
                : rounded.ToDouble() > best && T.IsFinite(high) && T.IsInfinity(low) ? T.BitDecrement(rounded)
                : rounded;
            _refitted[j] = T.Max(low, T.Min(high, rounded));
            x[j] = _refitted[j].ToDouble();
        }

        return _refitted;
    }

    /// <summary>
    /// Where huge terms cancel, a row's plain sum can be further off than the test on norms allows, at any point. So a row that
    /// fails by no more than that rounding gets a second chance, with a careful sum.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    private void SumCloseRowsAgain(ReadOnlySpan<double> x, Span<double> activities)
    {
        const int Batch = 32;
        ReadOnlySpan<double> rowScales = _data.EvenScales[x.Length..];
        double largest = TypicalSizes.Largest(x, _data.EvenScales, _data.Spread.Columns), rounding = 16 * Precision.Epsilon<double>() * largest;
        Span<int> close = stackalloc int[Batch];
        Span<double> parts = stackalloc double[2 * Batch];
        for (int i = 0; i < activities.Length;)
        {
            int count = 0;
            for (; i < activities.Length && count < Batch; i++)
            {
                double excess = Excess(i, activities[i]);
                if (excess > 1e-11 * _boundScale && excess * rowScales[i] < rounding)
                {
                    (parts[2 * count], parts[(2 * count) + 1]) =
                        CarefulSum.Parts(_data.MatrixCopy.Exact, i, x, largest / rowScales[i], _data.Spread.Columns);
                    close[count++] = i;
                }
            }

            _data.Spread.Columns.Sum(parts[..(2 * count)]);
            for (int k = 0; k < count; k++)
            {
                int row = close[k];
                double sum = parts[2 * k] + parts[(2 * k) + 1];
                activities[row] = Excess(row, sum) < Excess(row, activities[row]) ? sum : activities[row];
            }
        }
    }

    [MethodImpl(Compile.Inline)]
    private double Excess(int row, double activity) =>
        double.MaxNative(_data.RowLower[row].ToDouble() - activity, activity - _data.RowUpper[row].ToDouble());

    /// <summary>Completes the point with its duals, and leaves its images.</summary>
    [MethodImpl(Compile.Hot)]
    private Certificate TestNorms(ReadOnlySpan<T> y, Span<double> point)
    {
        int columns = _data.Columns;
        Span<double> x = point[..columns], duals = point[columns..], reduced = _images[..columns], activities = _images[columns..];
        ReadOnlySpan<T> lower = _data.Lower, upper = _data.Upper, rowLower = _data.RowLower, rowUpper = _data.RowUpper, costs = _data.Costs;
        MatrixSpread spread = _data.Spread;
        spread.Multiply(_data.MatrixCopy.Exact, x, activities, _context.Team);
        SumCloseRowsAgain(x, activities);
        double violations = 0, sizes = 0, dual = 0;
        for (int i = 0; i < duals.Length; i++)
        {
            double low = rowLower[i].ToDouble(), high = rowUpper[i].ToDouble();
            double excess = double.MaxNative(0, low - activities[i]) + double.MaxNative(0, activities[i] - high);
            double nearest = double.MaxNative(low, double.MinNative(high, activities[i]));
            violations += excess * excess;
            sizes += nearest * nearest;
            duals[i] = Prices.Payable(-y[i].ToDouble(), low, high);
            dual += Prices.Payment(duals[i], low, high);
        }

        violations = spread.Rows.Carry(violations);
        dual = spread.Rows.Carry(dual);
        double curvature = 0;
        if (_data.HessianCopy is { } hessian)
        {
            hessian.Exact.Multiply(x, reduced, _context.Team);
            curvature = 0.5 * Reduction.Dot<double>(x, reduced, _context.Team);
        }

        spread.MultiplyTransposed(_data.MatrixCopy.Exact, -1, duals, _data.HessianCopy is null ? 0 : 1, reduced, _context.Team);
        double primal = 0, residuals = 0, rounding = 16 * Precision.Epsilon<T>() * _costScale;
        for (int j = 0; j < x.Length; j++)
        {
            double low = lower[j].ToDouble(), high = upper[j].ToDouble(), cost = costs[j].ToDouble();
            double reducedCost = reduced[j] + cost, crossing = double.MaxNative(0, low - high);
            double far = (Math.Abs(reducedCost) > rounding ? FarBound : 1) * (1 + Math.Abs(x[j]));
            double payable = Prices.Payable(reducedCost, x[j] - low > far ? double.NegativeInfinity : low, high - x[j] > far ? double.PositiveInfinity : high);
            primal += cost * x[j];
            dual += Prices.Payment(payable, low, high);
            residuals += (reducedCost - payable) * (reducedCost - payable);
            violations += crossing * crossing;
            reduced[j] = reducedCost;
        }

        Span<double> sums = [primal, dual, residuals, violations];
        spread.Columns.Sum(sums);
        (primal, dual, residuals, violations) = (sums[0], sums[1], sums[2], sums[3]);
        sizes = spread.Rows.Sum(sizes);
        primal = (_data.Sense * (primal + curvature)) + _data.Constant;
        dual = (_data.Sense * (dual - curvature)) + _data.Constant;
        double gap = Math.Abs(primal - dual), violation = Math.Sqrt(violations) / Math.Min(_boundScale, LooseRows * (1 + Math.Sqrt(sizes)));
        double error = Math.Max(Math.Max(violation, Math.Sqrt(residuals) / _costScale), gap / (1 + Math.Abs(primal) + Math.Abs(dual)));
        return new(primal, gap, Math.Sqrt(violations), Math.Sqrt(residuals), error) { Violation = violation };
    }
}
