namespace HpcSaddle.Solvers;

/// <summary>The products of a whole matrix, from the entries that each process holds. No entry may be held twice.</summary>
internal sealed class SummedOperator<T>(LinearOperator<T> share, MatrixSpread spread, Spread everywhere)
    : LinearOperator<T>(share.Rows, share.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Spread _rows = everywhere with { Own = spread.Rows.Own }, _columns = everywhere with { Own = spread.Columns.Own };

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        share.Multiply(x, y, team);
        _rows.SumReplicated(y);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        share.MultiplyTransposed(x, y, team);
        _columns.SumReplicated(y);
    }
}
