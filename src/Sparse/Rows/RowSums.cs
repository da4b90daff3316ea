using HpcSaddle.Kernels;

namespace HpcSaddle.Sparse;

/// <summary>
/// Weighted sums over the rows of a CSR or dense matrix, which skip the rows of weight 0. Each shard of rows has its own
/// partial sum; the shards depend on the matrix alone, so the bits do not depend on the team.
/// </summary>
internal sealed class RowSums<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxShards = 16, MinShardEntries = 32768;

    private readonly StoredMatrix<T> _matrix;
    private readonly Buffer<T> _partials;
    private readonly int _shards, _stride;

    public RowSums(StoredMatrix<T> matrix)
    {
        _matrix = matrix;
        long affordable = matrix.EntryCount / Math.Max(MinShardEntries, 8L * matrix.Columns);
        _shards = 1 << BitOperations.Log2((uint)Math.Clamp(affordable, 1, MaxShards));
        _stride = (matrix.Columns + 15) & ~15;
        _partials = new((_shards - 1) * _stride);
    }

    private enum Term
    {
        Row,
        Squares,
        Projection,
    }

    /// <summary>sum = A' weights.</summary>
    public void Rows(ReadOnlySpan<T> weights, Span<T> sum, WorkerTeam? team) => Run(Term.Row, weights, sum, sum, team);

    /// <summary>sum = the diagonal of A' diag(weights) A.</summary>
    public void Squares(ReadOnlySpan<T> weights, Span<T> sum, WorkerTeam? team) => Run(Term.Squares, weights, sum, sum, team);

    /// <summary>sum = A' diag(weights) A x, reading each row once.</summary>
    public void Gram(ReadOnlySpan<T> weights, ReadOnlySpan<T> x, Span<T> sum, WorkerTeam? team) => Run(Term.Projection, weights, x, sum, team);

    private void Run(Term term, ReadOnlySpan<T> weights, ReadOnlySpan<T> x, Span<T> sum, WorkerTeam? team)
    {
        Guard.Length(weights, _matrix.Rows);
        Guard.Length(x, _matrix.Columns);
        Guard.Length(sum, _matrix.Columns);
        WorkerTeam.Run(team, new Shards { Owner = this, Term = term, Weights = weights, X = x, Sum = sum }, _shards);
        for (int shard = 1; shard < _shards; shard++)
        {
            Elementwise.Combine(T.One, sum, T.One, Partial(shard), sum, team);
        }
    }

    private Span<T> Partial(int shard) => _partials.Slice((shard - 1) * _stride, _matrix.Columns);

    private ref struct Shards : IShardJob
    {
        public RowSums<T> Owner;
        public Term Term;
        public ReadOnlySpan<T> Weights, X;
        public Span<T> Sum;

        [MethodImpl(Compile.Hot)]
        public readonly void Run(int shard)
        {
            RowView<T> rows = new(Owner._matrix);
            ReadOnlySpan<T> weights = Weights, x = X;
            Span<T> sum = shard == 0 ? Sum : Owner.Partial(shard);
            sum.Clear();
            Term term = Term;
            int end = (int)((long)weights.Length * (shard + 1) / Owner._shards);
            for (int row = (int)((long)weights.Length * shard / Owner._shards); row < end; row++)
            {
                T weight = weights[row];
                if (weight == T.Zero)
                {
                    continue;
                }

                if (term == Term.Squares)
                {
                    rows.AddSquaresTo(row, weight, sum);
                }
                else
                {
                    rows.AddTo(row, term == Term.Row ? weight : weight * rows.Dot(row, x), sum);
                }
            }
        }
    }
}
