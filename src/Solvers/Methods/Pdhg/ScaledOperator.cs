namespace HpcSaddle.Solvers;

/// <summary>A matrix between the scales that stand, for now, in the two sides' steps. It uses up their moves.</summary>
internal sealed class ScaledOperator<T>(LinearOperator<T> matrix, PdhgSide<T> columns, PdhgSide<T> rows)
    : LinearOperator<T>(matrix.Rows, matrix.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        Elementwise.Multiply(x, columns.Steps, columns.Move, team);
        matrix.Multiply(columns.Move, y, team);
        Elementwise.Multiply(y, rows.Steps, y, team);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        Elementwise.Multiply(x, rows.Steps, rows.Move, team);
        matrix.MultiplyTransposed(rows.Move, y, team);
        Elementwise.Multiply(y, columns.Steps, y, team);
    }
}
