namespace HpcSaddle.Cli;

internal sealed class GameJob(Request request, MatrixGameFile file) : Job
{
    private MatrixGameSolver<double> _solver = null!;

    private Section Rows => new("row_strategy", file.Game.Payoffs.Rows)
    {
        Heading = "Row player's strategy",
        Names = file.RowNames,
        NamesKey = "row_names",
        Noun = "row ",
    };

    private Section Columns => new("column_strategy", file.Game.Payoffs.Columns)
    {
        Heading = "Column player's strategy",
        Names = file.ColumnNames,
        NamesKey = "column_names",
        Noun = "column ",
    };

    public override Answer Describe() => new(request, ProblemKind.Game, Invariant($"{Rows.Length} x {Columns.Length} matrix game"))
    {
        Meaning = "to the row player, who maximises",
    };

    public override double[][] ReadStart(StartFile start) => start.Vectors(Rows, Columns);

    public override Solver<double> CreateSolver(SolverOptions options, CancellationToken cancellation) =>
        _solver = file.Game.CreateSolver(options, cancellation);

    public override void SetStart(double[][] parts) => _solver.SetStart(parts[0], parts[1]);

    public override void Collect(Answer answer)
    {
        answer.Sections.Add(Rows with { Values = [.. _solver.RowStrategy] });
        answer.Sections.Add(Columns with { Values = [.. _solver.ColumnStrategy] });
    }
}
