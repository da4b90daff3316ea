using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>Multiples of operators, each at its own place in a larger one. No part is itself a block operator.</summary>
internal sealed class BlockOperator<T> : LinearOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Part[] _parts;

    // A stored matrix adds its product in place. Any other goes through this vector, and solvers may share the operator.
    private readonly Buffer<T> _product;
    private readonly Lock _lock = new();

    public BlockOperator(int rows, int columns, IEnumerable<Part> parts)
        : base(rows, columns)
    {
        _parts = [.. parts.SelectMany(Flatten)];
        _product = new(_parts.Select(p => p.Matrix is StoredMatrix<T> ? 0 : Math.Max(p.Matrix.Rows, p.Matrix.Columns)).DefaultIfEmpty().Max());
    }

    /// <summary>The parts, of which no two overlap. Outside them the operator is 0.</summary>
    public ReadOnlySpan<Part> Parts => _parts;

    protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        y.Clear();
        foreach ((LinearOperator<T> matrix, int row, int column, T factor) in _parts)
        {
            ReadOnlySpan<T> input = x.Slice(column, matrix.Columns);
            Span<T> output = y.Slice(row, matrix.Rows);
            if (matrix is StoredMatrix<T> stored)
            {
                stored.Multiply(factor, input, T.One, output, team);
                continue;
            }

            lock (_lock)
            {
                matrix.Multiply(input, _product[..output.Length], team);
                Elementwise.Combine(T.One, output, factor, _product[..output.Length], output, team);
            }
        }
    }

    protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
    {
        y.Clear();
        foreach ((LinearOperator<T> matrix, int row, int column, T factor) in _parts)
        {
            ReadOnlySpan<T> input = x.Slice(row, matrix.Rows);
            Span<T> output = y.Slice(column, matrix.Columns);
            if (matrix is StoredMatrix<T> stored)
            {
                stored.MultiplyTransposed(factor, input, T.One, output, team);
                continue;
            }

            lock (_lock)
            {
                matrix.MultiplyTransposed(input, _product[..output.Length], team);
                Elementwise.Combine(T.One, output, factor, _product[..output.Length], output, team);
            }
        }
    }

    /// <summary>A part as parts that are no block operators.</summary>
    public static IEnumerable<Part> Flatten(Part outer) => outer.Matrix is BlockOperator<T> block
        ? block._parts.Select(part => new Part(part.Matrix, outer.Row + part.Row, outer.Column + part.Column, outer.Factor * part.Factor))
        : [outer];

    /// <summary>Factor times a matrix, with its first entry at this row and column.</summary>
    internal readonly record struct Part(LinearOperator<T> Matrix, int Row, int Column, T Factor);
}
