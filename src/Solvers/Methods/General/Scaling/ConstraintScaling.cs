namespace HpcSaddle.Solvers;

/// <summary>Keeps the units S of one player's multipliers at the size for which |SAD| = 1, with A its stacked constraints.</summary>
internal sealed class ConstraintScaling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SolveContext _context;
    private readonly Gram _ofRows, _ofColumns;
    private readonly NormEstimator<T> _rowEstimator, _columnEstimator;
    private readonly bool _isEmpty;

    public ConstraintScaling(PlayerOperator<T> player, SolveContext context)
    {
        _context = context;
        Variables = new(player.Player.Function, context, player.Spread);
        Rows = new(player.Player.Prices, context);
        int rows = player.Player.MultiplierCount, columns = rows == 0 ? 0 : player.Player.Dimension;
        _ofRows = new(player, Rows, Variables, (rows, columns), ofRows: true);
        _ofColumns = new(player, Variables, Rows, (columns, rows), ofRows: false);
        _rowEstimator = new(rows, rows);
        _columnEstimator = new(columns, columns, new(player.Spread, player.Spread));
        _isEmpty = player.Spread.All(columns == 0);
    }

    /// <summary>D.</summary>
    public Scale<T> Variables { get; }

    /// <summary>S.</summary>
    public Scale<T> Rows { get; }

    /// <summary>|SAD|: 1, or 0 without constraints, or |A| when the rows are left as they are.</summary>
    public double Norm { get; private set; }

    /// <summary>Whether the units or the matrices have changed since <see cref="Norm"/> was measured.</summary>
    public bool IsStale { get; set; }

    /// <summary>Measures a stale norm, and may divide S by it. Gives that divisor. If the token interrupts it, it stays stale.</summary>
    public double Normalize(bool rescale)
    {
        if (!IsStale)
        {
            return 1;
        }

        double norm = NormOfColumns(..);
        IsStale = _context.Cancellation.IsCancellationRequested;
        if (IsStale)
        {
            return 1;
        }

        double divisor = rescale && norm > 0 ? norm : 1;
        Rows.Multiply(1 / divisor);
        Norm = norm / divisor;
        return divisor;
    }

    /// <summary>The norm of some columns of SAD. It gives up once the token is cancelled.</summary>
    public double NormOfColumns(Range columns)
    {
        long products = _context.OperatorProducts;
        (Gram gram, NormEstimator<T> estimator) = Rows.Dense is null ? (_ofRows, _rowEstimator) : (_ofColumns, _columnEstimator);
        double square = _isEmpty ? 0 : estimator.Estimate(gram.Keeping(columns), _context.Team, _context.Cancellation);
        _context.OperatorProducts = _context.Cancellation.IsCancellationRequested ? products : _context.OperatorProducts;
        return Math.Sqrt(square);
    }

    /// <summary>S A D^2 A'S or D A'S^2 A D, with only some columns of A. The inner scale needs no root, and so may be dense.</summary>
    private sealed class Gram(PlayerOperator<T> player, Scale<T> outer, Scale<T> inner, (int Outer, int Inner) lengths, bool ofRows)
        : LinearOperator<T>(lengths.Outer, lengths.Outer)
    {
        private readonly Buffer<T> _roots = new(lengths.Outer), _between = new(lengths.Inner);
        private Range _kept;

        public Gram Keeping(Range columns)
        {
            _kept = columns;
            outer.Roots(1, _roots);
            return this;
        }

        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, _roots, y, team);
            Apply(transposed: ofRows, y, _between);
            inner.Precondition(_between, _between);
            Apply(transposed: !ofRows, _between, y);
            Elementwise.Multiply<T>(y, _roots, y, team);
        }

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team) => MultiplyCore(x, y, team);

        private void Apply(bool transposed, Span<T> vector, Span<T> result)
        {
            if (transposed)
            {
                result.Clear();
                player.AddTransposed(vector, result, (ofRows ? inner : outer).Scratch);
            }

            Span<T> columns = transposed ? result : vector;
            columns[.._kept.Start].Clear();
            columns[_kept.End..].Clear();
            if (!transposed)
            {
                player.Multiply(vector, result);
            }
        }
    }
}
