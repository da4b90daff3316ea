using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Where the vectors on the two sides of a matrix lie. By default all is in one process. Its methods are for a matrix of which each
/// process holds some rows or some columns, and turn what that share gives into what the whole would.
/// </summary>
internal readonly record struct MatrixSpread(Spread Rows, Spread Columns)
{
    /// <summary>y = A x.</summary>
    public void Multiply<T>(StoredMatrix<T> share, ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        share.Multiply(x, y, team);
        Columns.Sum(y);
    }

    /// <summary>x = alpha A'y + beta x.</summary>
    public void MultiplyTransposed<T>(StoredMatrix<T> share, T alpha, ReadOnlySpan<T> y, T beta, Span<T> x, WorkerTeam? team)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        share.MultiplyTransposed(alpha, y, Columns.IsCounted ? beta : T.Zero, x, team);
        Rows.Sum(x);
    }

    /// <summary>Completes a sum down each column, and then one along each row.</summary>
    public void Sum<T>(Span<T> lines, int columns)
        where T : unmanaged
    {
        Rows.Sum(lines[..columns]);
        Columns.Sum(lines[columns..]);
    }

    /// <summary>The same for maxima.</summary>
    public void Max(Span<double> lines, int columns)
    {
        Rows.Max(lines[..columns]);
        Columns.Max(lines[columns..]);
    }

    /// <summary>Whether something holds on any process.</summary>
    public bool Any(bool own) => Rows.Any(Columns.Any(own));
}
