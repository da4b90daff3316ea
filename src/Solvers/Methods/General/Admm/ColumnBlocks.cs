using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Solvers;

/// <summary>
/// Products with some columns of a player's stacked constraints. With stored matrices they cost only those columns'
/// entries; an operator without entries takes a whole product for each.
/// </summary>
internal sealed class ColumnBlocks<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Player<T> _player;
    private readonly SolveContext _context;
    private readonly ColumnCopy<T>?[] _transposes;
    private readonly Buffer<T> _columns, _rows;

    /// <summary>Without <paramref name="split"/>, every product takes all columns, so no sparse matrix is copied.</summary>
    public ColumnBlocks(Player<T> player, SolveContext context, bool split)
    {
        (_player, _context) = (player, context);
        _transposes = [.. player.Constraints.Select(constraint => split && constraint.Matrix is CsrMatrix<T> sparse ? new ColumnCopy<T>(sparse, context.Cancellation) : null)];
        (_columns, _rows) = (new(player.Dimension), new(player.MultiplierCount));
    }

    /// <summary>Takes in the sparse matrices' present values.</summary>
    public void Refresh()
    {
        foreach (ColumnCopy<T>? transpose in _transposes)
        {
            transpose?.Refresh(_context.Cancellation);
        }
    }

    /// <summary>slack -= (those columns) change.</summary>
    public void Subtract(Range columns, ReadOnlySpan<T> change, Span<T> slack)
    {
        for (int k = 0; k < _transposes.Length; k++)
        {
            LinearOperator<T> matrix = _player.ConstraintSpan[k].Matrix;
            Span<T> rows = slack[..matrix.Rows];
            slack = slack[matrix.Rows..];
            _context.OperatorProducts++;
            if (_transposes[k]?.Matrix is CsrMatrix<T> transpose)
            {
                transpose.MultiplyRowsTransposed(columns.Start.Value, -T.One, change, T.One, rows);
            }
            else if (matrix is DenseMatrix<T> { EntryCount: > 0 } dense && !change.IsEmpty)
            {
                DenseProduct.Multiply(-T.One, Slice(dense, columns), change, T.One, rows, _context.Team);
            }
            else
            {
                _columns.Span.Clear();
                change.CopyTo(_columns[columns]);
                matrix.Multiply(_columns, _rows[..matrix.Rows], _context.Team);
                Elementwise.Combine(T.One, rows, -T.One, _rows[..matrix.Rows], rows, _context.Team);
            }
        }
    }

    /// <summary>sum += (those columns)' multipliers.</summary>
    public void AddTransposed(Range columns, ReadOnlySpan<T> multipliers, Span<T> sum)
    {
        for (int k = 0; k < _transposes.Length; k++)
        {
            LinearOperator<T> matrix = _player.ConstraintSpan[k].Matrix;
            ReadOnlySpan<T> rows = multipliers[..matrix.Rows];
            multipliers = multipliers[matrix.Rows..];
            _context.OperatorProducts++;
            if (_transposes[k]?.Matrix is CsrMatrix<T> transpose)
            {
                transpose.MultiplyRows(columns.Start.Value, T.One, rows, T.One, sum);
            }
            else if (matrix is DenseMatrix<T> { EntryCount: > 0 } dense && !sum.IsEmpty)
            {
                DenseProduct.MultiplyTransposed(T.One, Slice(dense, columns), rows, T.One, sum, _context.Team);
            }
            else
            {
                matrix.MultiplyTransposed(rows, _columns, _context.Team);
                Elementwise.Combine(T.One, sum, T.One, _columns[columns], sum, _context.Team);
            }
        }
    }

    private static ReadOnlySpan2D<T> Slice(DenseMatrix<T> matrix, Range columns) => matrix.AsSpan2D()[.., columns];
}
