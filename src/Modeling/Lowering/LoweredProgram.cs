namespace HpcSaddle.Modeling;

/// <summary>A model of one player with polyhedral constraints, as a linear or quadratic program.</summary>
internal sealed class LoweredProgram : LoweredModel
{
    private readonly LinearRows _rows;
    private readonly VariableBounds _bounds;
    private readonly int[] _kept;
    private readonly double[] _rowLower, _rowUpper;
    private readonly LinearProgram<double> _program;
    private readonly CsrMatrix<double>? _hessian;
    private ProgramSolver<double> _solver = null!;

    public LoweredProgram(Restatement from, ObjectiveTerms terms)
        : base(from)
    {
        int columns = from.Dimension(from.First);
        _rows = new(from, from.First);
        _bounds = new(_rows, columns, Recipe);
        _bounds.Changed += () => _solver.UpdateBounds(_bounds.Lower, _bounds.Upper);
        Bounds = [_bounds];
        _kept = [.. _rows.Remaining()];
        SparseForm form = _rows.Form.Select(_kept);
        (_rowLower, _rowUpper) = (new double[_kept.Length], new double[_kept.Length]);
        SetSides(Recipe.Watch(form.Offsets, LinearRows.Place, offsets => _solver.UpdateRowBounds(SetSides(offsets), _rowUpper)));
        double[] costs = Recipe.Watch(terms.Costs(from.First), ObjectiveTerms.Place, values => _solver.UpdateCosts(values));
        CsrMatrix<double> matrix = form.ToCsr(columns, Recipe, LinearRows.Place, values => _solver.UpdateMatrix(values));
        _program = new(costs, matrix, _rowLower, _rowUpper, _bounds.Lower, _bounds.Upper);
        _hessian = !terms.IsQuadratic(from.First)
            ? null
            : terms.Hessian(from.First).ToCsr(columns, Recipe, ObjectiveTerms.Place, values => _solver.UpdateHessian(values));
        Constant = terms.Constant;
    }

    public override ModelForm Form => _hessian is null ? ModelForm.LinearProgram : ModelForm.QuadraticProgram;

    public override VariableBounds[] Bounds { get; }

    public override string Describe() => Invariant(
        $"a {(_hessian is null ? "linear" : "quadratic")} program: {_program.Matrix.Columns} variables, {_kept.Length} rows, {_program.Matrix.EntryCount} nonzeros");

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) => _solver = _hessian is null
        ? _program.CreateSolver(options, cancellation)
        : new QuadraticProgram<double>(_program, _hessian).CreateSolver(options, cancellation);

    public override void Refresh()
    {
    }

    public override ReadOnlySpan<double> Point(Roles role) => role == From.First ? _solver.X : default;

    public override void SetStart(Roles role, ReadOnlySpan<double> point) => _solver.SetStart(point);

    public override void ReportMultipliers(Roles role, MultiplierSink sink)
    {
        ReadOnlySpan<double> duals = role == From.First ? _solver.RowDuals : default, reducedCosts = role == From.First ? _solver.ReducedCosts : default;
        for (int i = 0; i < duals.Length; i++)
        {
            _rows.Report(_kept[i], -duals[i], sink);
        }

        for (int j = 0; j < reducedCosts.Length; j++)
        {
            _bounds.Report(j, reducedCosts[j], sink);
        }
    }

    public override void ReportConflict(MultiplierSink sink, CancellationToken cancellation)
    {
        foreach ((int entry, bool isUpper, _) in _solver.FindConflict(cancellation))
        {
            if (entry < _bounds.Lower.Length)
            {
                _bounds.Report(entry, isUpper ? -1 : 1, sink);
            }
            else
            {
                _rows.Report(_kept[entry - _bounds.Lower.Length], 1, sink);
            }
        }
    }

    private double[] SetSides(double[] offsets)
    {
        for (int i = 0; i < offsets.Length; i++)
        {
            _rowUpper[i] = -offsets[i];
            _rowLower[i] = _rows.IsEqual(_kept[i]) ? -offsets[i] : double.NegativeInfinity;
        }

        return _rowLower;
    }
}
