namespace HpcSaddle.Cli;

internal sealed class ProgramJob(Request request, ProgramFile file) : Job
{
    private ProgramSolver<double> _solver = null!;

    private Section Variables => new("x", file.ColumnNames.Count) { Names = file.ColumnNames, NamesKey = "x_names" };

    private Section Duals => new("y", file.RowNames.Count) { Names = file.RowNames, NamesKey = "y_names" };

    private bool HasPoint => _solver.Result.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded);

    public override Answer Describe()
    {
        string size = $"{PlainText.Count(Duals.Length, "row")}, {PlainText.Count(Variables.Length, "variable")}, "
            + PlainText.Count(file.LinearPart.Matrix.EntryCount, "nonzero");
        return new(request, ProblemKind.Program, (file.Hessian is null ? "linear program, " : "quadratic program, ") + size)
        {
            Meaning = file.LinearPart.Maximize ? "maximised" : "minimised",
        };
    }

    public override double[][] ReadStart(StartFile start) => start.Vectors(Variables, Duals);

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) =>
        _solver = file.CreateSolver(options, cancellation);

    public override void SetStart(double[][] parts) => _solver.SetStart(parts[0], parts[1]);

    public override void Collect(Answer answer)
    {
        Add(Variables with { Heading = HasPoint ? "Variables" : null }, _solver.X);
        Add(Duals with { Heading = HasPoint ? "Row duals" : null }, _solver.RowDuals);
        Add(Variables with { Key = "reduced_costs", NamesKey = null }, _solver.ReducedCosts);
        if (!_solver.InfeasibilityRay.IsEmpty)
        {
            Add(Duals with { Key = "infeasibility_ray", NamesKey = null }, _solver.InfeasibilityRay);
        }

        if (!_solver.UnboundedRay.IsEmpty)
        {
            const string Heading = "Proof: the objective improves for ever in this direction";
            Add(Variables with { Key = "unbounded_ray", NamesKey = null, Heading = Heading }, _solver.UnboundedRay);
        }

        void Add(Section section, ReadOnlySpan<double> values) => answer.Sections.Add(section with { Values = [.. values] });
    }

    public override void Explain(Answer answer, CancellationToken cancellation)
    {
        var findings = new ProgramFindings(file, _solver);
        answer.Worst = HasPoint && _solver.Result.Status != SolveStatus.Optimal ? findings.Worst() : null;
        answer.Conflict = _solver.Result.Status == SolveStatus.Infeasible && !request.Json ? findings.Conflict(cancellation) : [];
    }
}
