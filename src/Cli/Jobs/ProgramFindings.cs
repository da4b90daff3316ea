namespace HpcSaddle.Cli;

/// <summary>Why a program's run did not end as optimal, under the names in its file.</summary>
internal sealed class ProgramFindings(ProgramFile file, ProgramSolver<double> solver)
{
    private readonly int _columns = file.ColumnNames.Count;

    /// <summary>Bounds that cannot all hold, the rows' first.</summary>
    public List<string> Conflict(CancellationToken cancellation) =>
    [
        .. solver.FindConflict(cancellation)
            .OrderBy(limit => limit.Entry < _columns)
            .Select(limit => $"{Name(limit.Entry)} {(limit.IsUpper ? "<=" : ">=")} {Number(limit.Value)}"),
    ];

    /// <summary>The row or variable that is furthest from its conditions, for its size; null if there is none.</summary>
    public string? Worst()
    {
        (int entry, bool isViolation) = solver.Worst;
        if (entry < _columns)
        {
            return entry < 0 ? null : $"{Name(entry)} is {Number(solver.X[entry])}, and its reduced cost of {Number(solver.ReducedCosts[entry])} says that it should move";
        }

        LinearProgram<double> program = file.LinearPart;
        int row = entry - _columns;
        double[] value = [0];
        program.Matrix.MultiplyRows(row, 1, solver.X, 0, value);
        return $"{Name(entry)} is {Number(value[0])}, " + (!isViolation ? $"off its bound, yet has a dual of {Number(solver.RowDuals[row])}"
            : value[0] < program.RowLower[row] ? $"{Number(program.RowLower[row] - value[0])} below its bound of {Number(program.RowLower[row])}"
            : $"{Number(value[0] - program.RowUpper[row])} above its bound of {Number(program.RowUpper[row])}");
    }

    private static string Number(double value) => PlainText.Number(value, "g7");

    private string Name(int entry) =>
        entry < _columns ? "variable " + PlainText.Short(file.ColumnNames[entry], 60) : "row " + PlainText.Short(file.RowNames[entry - _columns], 60);
}
