namespace HpcSaddle.Cli;

internal sealed class ProgramJob(Request request, ProgramFile file, Processes? processes) : Job
{
    private readonly Side _rows = Side.Rows(file, processes), _columns = Side.Columns(file, processes);
    private ProgramSolver<double> _solver = null!;

    private Section Variables => new("x", file.ColumnNames.Count) { Names = file.ColumnNames, NamesKey = "x_names" };

    private Section Duals => new("y", file.RowNames.Count) { Names = file.RowNames, NamesKey = "y_names" };

    private bool HasPoint => _solver.Result.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded);

    public override Answer Describe()
    {
        string size = $"{PlainText.Count(Duals.Length, "row")}, {PlainText.Count(Variables.Length, "variable")}, "
            + PlainText.Count(file.Share?.Entries ?? file.LinearPart.Matrix.EntryCount, "nonzero");
        return new(request, ProblemKind.Program, (file.Hessian is null ? "linear program, " : "quadratic program, ") + size)
        {
            Meaning = file.LinearPart.Maximize ? "maximised" : "minimised",
        };
    }

    public override double[][] ReadStart(StartFile start) => start.Vectors(Variables, Duals);

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) => _solver = processes is null
        ? file.CreateSolver(options, cancellation)
        : file.LinearPart.CreateSolver(processes, file.Share!.ByColumns ? Split.X : Split.Y, options, cancellation);

    public override void SetStart(double[][] parts) => _solver.SetStart(_columns.Own(parts[0]), _rows.Own(parts[1]));

    public override void Collect(Answer answer)
    {
        answer.Sections.Add(Variables with { Values = _columns.Whole(_solver.X), Heading = HasPoint ? "Variables" : null });
        answer.Sections.Add(Duals with { Values = _rows.Whole(_solver.RowDuals), Heading = HasPoint ? "Row duals" : null });
        answer.Sections.Add(Variables with { Key = "reduced_costs", Values = _columns.Whole(_solver.ReducedCosts), NamesKey = null });
        if (_rows.Whole(_solver.InfeasibilityRay) is [_, ..] weights)
        {
            answer.Sections.Add(Duals with { Key = "infeasibility_ray", Values = weights, NamesKey = null });
        }

        if (_columns.Whole(_solver.UnboundedRay) is [_, ..] direction)
        {
            const string Heading = "Proof: the objective improves for ever in this direction";
            answer.Sections.Add(Variables with { Key = "unbounded_ray", Values = direction, NamesKey = null, Heading = Heading });
        }
    }

    public override void Explain(Answer answer, CancellationToken cancellation)
    {
        var findings = new ProgramFindings(file, _solver, _rows, _columns);
        answer.Worst = HasPoint && _solver.Result.Status != SolveStatus.Optimal ? findings.Worst() : null;
        answer.Conflict = _solver.Result.Status == SolveStatus.Infeasible && !request.Json ? findings.Conflict(cancellation) : [];
    }
}
