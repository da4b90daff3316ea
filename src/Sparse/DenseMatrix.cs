using CommunityToolkit.HighPerformance;
using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>A dense row-major matrix that owns its entries.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class DenseMatrix<T> : StoredMatrix<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _values;

    /// <summary>Copies a two-dimensional span; a <c>T[,]</c> converts to one.</summary>
    public DenseMatrix(ReadOnlySpan2D<T> values)
        : this(values.Height, values.Width)
    {
        values.CopyTo(_values.Span);
        Guard.Finite<T>(_values, nameof(values));
    }

    /// <summary>Copies entries that are listed row by row.</summary>
    public DenseMatrix(int rows, int columns, ReadOnlySpan<T> values)
        : base(rows, columns)
    {
        Guard.Length(values, Size(rows, columns));
        Guard.Finite(values);
        _values = new(values);
    }

    internal DenseMatrix(int rows, int columns, bool zeroed = true)
        : base(rows, columns) => _values = new(Size(rows, columns), zeroed);

    /// <inheritdoc/>
    public override int EntryCount => _values.Length;

    /// <summary>The entries, row by row.</summary>
    public ReadOnlySpan<T> Values => _values;

    internal Span<T> WritableValues => _values;

    /// <summary>The entry in a row and a column.</summary>
    public T this[int row, int column] => AsSpan2D()[row, column];

    /// <summary>The entries as a two-dimensional span.</summary>
    public ReadOnlySpan2D<T> AsSpan2D() =>
        ReadOnlySpan2D<T>.DangerousCreate(in MemoryMarshal.GetReference(Values), Rows, Columns, pitch: 0);

    internal override void Assign(ReadOnlySpan<T> values) => values.CopyTo(_values);

    private protected override void Product(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        DenseProduct.Multiply(alpha, AsSpan2D(), x, beta, y, team);

    private protected override void TransposedProduct(T alpha, ReadOnlySpan<T> x, T beta, Span<T> y, WorkerTeam? team) =>
        DenseProduct.MultiplyTransposed(alpha, AsSpan2D(), x, beta, y, team);

    private static int Size(int rows, int columns) => Guard.Fits((long)rows * columns, nameof(rows), "entries with these columns");
}
