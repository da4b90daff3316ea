using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// An operator that stores its entries, which are all finite. A product costs one multiply-add per stored entry, and NaN
/// in x reaches the results that a stored entry links it to. Any number of threads may multiply at once.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public abstract class StoredMatrix<T> : LinearOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected StoredMatrix(int rows, int columns)
        : base(rows, columns)
    {
    }

    /// <summary>The number of stored entries, explicit zeros included.</summary>
    public abstract int EntryCount { get; }

    /// <summary>y = alpha A x + beta y. With beta = 0, y is only written.</summary>
    public void Multiply(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team = null)
    {
        Check(x, Columns, y, Rows);
        Product(alpha, x, beta, y, team);
    }

    /// <summary>y = alpha A'x + beta y. With beta = 0, y is only written.</summary>
    public void MultiplyTransposed(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team = null)
    {
        Check(x, Rows, y, Columns);
        TransposedProduct(alpha, x, beta, y, team);
    }

    /// <summary>
    /// Replaces the values and keeps the pattern, without allocating. Nothing changes if a value is not finite. No other
    /// thread may use the matrix meanwhile.
    /// </summary>
    /// <param name="values">The stored entries, row by row and by increasing column within a row.</param>
    public void UpdateValues(ReadOnlySpan<T> values)
    {
        Guard.Length(values, EntryCount);
        Guard.Finite(values);
        Assign(values);
    }

    /// <summary>Stores values that are known to be valid.</summary>
    internal abstract void Assign(ReadOnlySpan<T> values);

    /// <inheritdoc/>
    protected sealed override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) =>
        Product(T.One, x, T.Zero, y, team);

    /// <inheritdoc/>
    protected sealed override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) =>
        TransposedProduct(T.One, x, T.Zero, y, team);

    private protected abstract void Product(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team);

    private protected abstract void TransposedProduct(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team);
}
