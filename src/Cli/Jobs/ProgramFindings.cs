namespace HpcSaddle.Cli;

/// <summary>Why a program's run did not end as optimal, under the names in its file.</summary>
internal sealed class ProgramFindings(ProgramFile file, ProgramSolver<double> solver, Side rows, Side columns)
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
        if (entry < 0)
        {
            return null;
        }

        if (entry < _columns)
        {
            double x = columns.At(entry, j => solver.X[j]), cost = columns.At(entry, j => solver.ReducedCosts[j]);
            return $"{Name(entry)} is {Number(x)}, and its reduced cost of {Number(cost)} says that it should move";
        }

        int row = entry - _columns;
        double value = columns.Spread.Sum(rows.At(row, Activity)), dual = rows.At(row, i => solver.RowDuals[i]);
        double lower = rows.At(row, i => file.LinearPart.RowLower[i]), upper = rows.At(row, i => file.LinearPart.RowUpper[i]);
        return $"{Name(entry)} is {Number(value)}, " + (!isViolation ? $"off its bound, yet has a dual of {Number(dual)}"
            : value < lower ? $"{Number(lower - value)} below its bound of {Number(lower)}"
            : $"{Number(value - upper)} above its bound of {Number(upper)}");
    }

    private static string Number(double value) => PlainText.Number(value, "g7");

    private double Activity(int row)
    {
        double[] value = [0];
        file.LinearPart.Matrix.MultiplyRows(row, 1, solver.X, 0, value);
        return value[0];
    }

    private string Name(int entry) =>
        entry < _columns ? "variable " + PlainText.Short(file.ColumnNames[entry], 60) : "row " + PlainText.Short(file.RowNames[entry - _columns], 60);
}
