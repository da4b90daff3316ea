namespace HpcSaddle.Solvers;

/// <summary>
/// An operator with the mean taken off its input, its output, both or neither. Points of a simplex differ only by vectors that sum
/// to 0, so this norm bounds the step, and for payoffs of one sign it is many times smaller than the plain one.
/// </summary>
internal sealed class CentredOperator<T> : LinearOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LinearOperator<T> _inner;
    private readonly bool _columns, _rows;
    private readonly Buffer<T> _input;

    public CentredOperator(LinearOperator<T> inner, bool columns, bool rows)
        : base(inner.Rows, inner.Columns) => (_inner, _columns, _rows, _input) = (inner, columns, rows, new(Math.Max(Rows, Columns)));

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        _inner.Multiply(Centre(_columns, x, _input[..Columns], team), y, team);
        Centre(_rows, y, y, team);
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        _inner.MultiplyTransposed(Centre(_rows, x, _input[..Rows], team), y, team);
        Centre(_columns, y, y, team);
    }

    private static ReadOnlySpan<T> Centre(bool wanted, ReadOnlySpan<T> vector, Span<T> centred, WorkerTeam? team)
    {
        if (!wanted)
        {
            return vector;
        }

        Elementwise.Scale(T.One, vector, centred, team, b: (-Reduction.Sum(vector, team) / vector.Length).To<T>());
        return centred;
    }
}
