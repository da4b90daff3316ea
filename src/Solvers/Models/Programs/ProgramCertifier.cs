namespace HpcSaddle.Solvers;

/// <summary>
/// The KKT certificate of a linear or quadratic program, in double on the user's data. x is first put inside its bounds and
/// y given its allowed signs, and that is the point which is returned.
/// </summary>
internal sealed class ProgramCertifier<T> : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // People write a huge bound for none. A row's must not loosen the test of every other row, so |b| counts only up to this
    // many times the size of the activities.
    private const double LooseRows = 100;

    private readonly ProgramData<T> _data;
    private readonly SolveContext _context;

    // x, the reduced costs and the row duals; and the same in double, unless they are so already.
    private readonly Buffer<T> _answer;
    private readonly Buffer<double> _widened, _scratch;
    private readonly RayFinder<T> _rays;

    // 1 + |c| and 1 + |b|, where b holds each row's larger finite bound.
    private double _costScale, _boundScale;
    private bool _isPlainlyInfeasible;

    public ProgramCertifier(ProgramData<T> data, SolveContext context)
    {
        (_data, _context) = (data, context);
        _answer = new((2 * data.Columns) + data.Rows);
        _widened = new(typeof(T) == typeof(double) ? 0 : _answer.Length);
        _scratch = new(data.Columns + data.Rows);
        _rays = new(data, _scratch, context);
    }

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> X => _answer[.._data.Columns];

    /// <summary>Of the point last evaluated, in the user's sense.</summary>
    public ReadOnlySpan<T> ReducedCosts => _answer.Slice(_data.Columns, _data.Columns);

    /// <summary>Of the point last evaluated, in the user's sense.</summary>
    public ReadOnlySpan<T> RowDuals => _answer[(2 * _data.Columns)..];

    public ReadOnlySpan<T> Ray => _rays.Ray;

    /// <summary>
    /// A variable's bound this many times further away than 1 + |x| is left out of the dual, which proves more and not less.
    /// So is any distant bound under a reduced cost that is mere rounding. Their product would keep the gap open for ever.
    /// </summary>
    private static double FarBound => typeof(T) == typeof(double) ? 1e9 : 1e3;

    public override bool FindsRays => true;

    public override void BeginRun()
    {
        _data.Refresh();
        for (int i = 0; i < _data.Rows; i++)
        {
            _scratch[i] = ProgramData<T>.LargerFiniteBound(_data.RowLower[i], _data.RowUpper[i]);
        }

        (_costScale, _boundScale) = (1 + Reduction.Norm<T>(_data.Costs), 1 + Reduction.Norm<double>(_scratch[.._data.Rows]));
        _rays.Reset();
        _isPlainlyInfeasible = _data.HasCrossedBounds || _rays.FindImpossibleRow();
    }

    public override void MoveIntoDomain(Span<T> z) => Projection.Box<T>(z[.._data.Columns], _data.Lower, _data.Upper, z[.._data.Columns]);

    [MethodImpl(Compile.Hot)]
    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        int columns = _data.Columns;
        Span<T> answerX = _answer[..columns];
        Span<double> answer = typeof(T) == typeof(double) ? MemoryMarshal.Cast<T, double>(_answer.Span) : _widened;
        Span<double> x = answer[..columns], reduced = answer.Slice(columns, columns), duals = answer[(2 * columns)..], activities = _scratch[columns..];
        ReadOnlySpan<T> lower = _data.Lower, upper = _data.Upper, rowLower = _data.RowLower, rowUpper = _data.RowUpper, costs = _data.Costs;
        Projection.Box(z[..columns], lower, upper, answerX, _context.Team);
        Elementwise.Convert<T, double>(answerX, x);
        _data.MatrixCopy.Exact.Multiply(x, activities, _context.Team);

        double sense = _data.Sense, violations = 0, sizes = 0, dual = 0;
        for (int i = 0; i < duals.Length; i++)
        {
            double low = rowLower[i].ToDouble(), high = rowUpper[i].ToDouble();
            double excess = double.MaxNative(0, low - activities[i]) + double.MaxNative(0, activities[i] - high);
            double nearest = double.MaxNative(low, double.MinNative(high, activities[i]));
            violations += excess * excess;
            sizes += nearest * nearest;
            duals[i] = Prices.Payable(-z[columns + i].ToDouble(), low, high);
            dual += Prices.Payment(duals[i], low, high);
        }

        double curvature = 0;
        if (_data.HessianCopy is { } hessian)
        {
            hessian.Exact.Multiply(x, reduced, _context.Team);
            curvature = 0.5 * Reduction.Dot<double>(x, reduced, _context.Team);
        }

        _data.MatrixCopy.Exact.MultiplyTransposed(-1, duals, _data.HessianCopy is null ? 0 : 1, reduced, _context.Team);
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

        // Adding 0 turns -0 into 0.
        Elementwise.Scale(sense, answer[columns..], answer[columns..], _context.Team, b: 0);
        Elementwise.Convert<double, T>(answer[columns..], _answer[columns..]);

        double violation = Math.Sqrt(violations) / Math.Min(_boundScale, LooseRows * (1 + Math.Sqrt(sizes)));
        return Combine((sense * (primal + curvature)) + _data.Constant, (sense * (dual - curvature)) + _data.Constant, Math.Sqrt(violations), Math.Sqrt(residuals), violation);
    }

    public override Finding FindRay(ReadOnlySpan<T> z, in Certificate certificate, IDrifting<T> method, long iterations) => _isPlainlyInfeasible
        ? new(SolveStatus.Infeasible)
        : _rays.Find(z, method, iterations, isFeasible: certificate.Violation <= _context.Options.Tolerance);

    private Certificate Combine(double primal, double dual, double primalResidual, double dualResidual, double violation)
    {
        double gap = Math.Abs(primal - dual);
        double error = Math.Max(Math.Max(violation, dualResidual / _costScale), gap / (1 + Math.Abs(primal) + Math.Abs(dual)));
        return new(primal, gap, primalResidual, dualResidual, _isPlainlyInfeasible ? double.PositiveInfinity : error) { Violation = violation };
    }
}
