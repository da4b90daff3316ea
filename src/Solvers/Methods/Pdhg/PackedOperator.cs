namespace HpcSaddle.Solvers;

/// <summary>Operators put together as one, with a packed copy of every sparse matrix among them.</summary>
internal sealed class PackedOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<PackedMatrix<T>> _packed = [];

    /// <param name="rows">The rows of the whole.</param>
    /// <param name="columns">Its columns.</param>
    /// <param name="parts">The operators in their places.</param>
    /// <param name="mirrored">Parts of the transpose.</param>
    public PackedOperator(int rows, int columns, IEnumerable<BlockOperator<T>.Part> parts, IEnumerable<BlockOperator<T>.Part> mirrored)
    {
        BlockOperator<T>.Part[] all =
        [
            .. Pack(parts),
            .. Pack(mirrored).Select(part => new BlockOperator<T>.Part(new Transposed(part.Matrix), part.Column, part.Row, part.Factor)),
        ];
        Matrix = all is [var only] && only.Factor == T.One && (only.Matrix.Rows, only.Matrix.Columns) == (rows, columns)
            ? only.Matrix
            : new BlockOperator<T>(rows, columns, all);
    }

    /// <summary>It may not be used before <see cref="Repack"/>.</summary>
    public LinearOperator<T> Matrix { get; }

    /// <inheritdoc cref="PackedMatrix{T}.Repack"/>
    public void Repack(CancellationToken cancellation)
    {
        foreach (PackedMatrix<T> matrix in _packed)
        {
            matrix.Repack(cancellation);
        }
    }

    private static bool IsNotEmpty(BlockOperator<T>.Part part) => part.Matrix is { Rows: > 0, Columns: > 0 };

    private IEnumerable<BlockOperator<T>.Part> Pack(IEnumerable<BlockOperator<T>.Part> parts)
    {
        foreach (BlockOperator<T>.Part part in parts.SelectMany(BlockOperator<T>.Flatten).Where(IsNotEmpty))
        {
            if (part.Matrix is CsrMatrix<T> sparse)
            {
                _packed.Add(PackedMatrix<T>.Reserve(sparse));
            }

            yield return part.Matrix is CsrMatrix<T> ? part with { Matrix = _packed[^1] } : part;
        }
    }

    private sealed class Transposed(LinearOperator<T> matrix) : LinearOperator<T>(matrix.Columns, matrix.Rows)
    {
        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => matrix.MultiplyTransposed(x, y, team);

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => matrix.Multiply(x, y, team);
    }
}
