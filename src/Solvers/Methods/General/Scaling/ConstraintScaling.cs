namespace HpcSaddle.Solvers;

/// <summary>
/// A scale S for the rows of one player's stacked constraints A, such that the rows of SA are equally long and |SA| = 1.
/// Multipliers that step by S^2 behave as those of SA, so the units in which a row was written do not matter. The rows of
/// a constraint on a set share one scale, since its projection ties them together.
/// </summary>
internal sealed class ConstraintScaling<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Probes = 32;

    private readonly PlayerOperator<T> _operator;
    private readonly SolveContext _context;
    private readonly Buffer<T> _scale, _squared, _inverseSquared, _rows, _columns, _term, _scratch;
    private readonly ScaledColumns _scaled;
    private readonly NormEstimator<T> _estimator;

    public ConstraintScaling(PlayerOperator<T> field, SolveContext context)
    {
        (_operator, _context) = (field, context);
        Player<T> player = field.Player;
        int rows = player.MultiplierCount, columns = rows == 0 ? 0 : player.Dimension;
        (_scale, _squared, _inverseSquared, _rows, _columns, _term) = (new(rows), new(rows), new(rows), new(rows), new(columns), new(columns));
        _scratch = new(player.Prices.ScratchLength);
        _scaled = new(this, rows, columns);
        _estimator = new(rows, columns);
    }

    /// <summary>|SA|: 1, or 0 without constraints, or |A| when the rows are left as they are.</summary>
    public double Norm { get; private set; }

    /// <summary>The diagonal of S^-2.</summary>
    public ReadOnlySpan<T> InverseSquared => _inverseSquared;

    /// <summary>Measures the matrices. Without <paramref name="equilibrate"/>, S is the identity.</summary>
    public void Prepare(bool equilibrate)
    {
        _scale.Span.Fill(T.One);
        if (equilibrate)
        {
            Span<T> scale = _scale;
            foreach (Constraint<T> constraint in _operator.Player.ConstraintSpan)
            {
                InvertRowLengths(constraint, scale[..constraint.Matrix.Rows]);
                scale = scale[constraint.Matrix.Rows..];
            }
        }

        Norm = NormOfColumns(..);
        if (equilibrate && Norm > 0)
        {
            Elementwise.Scale((1 / Norm).To<T>(), _scale, _scale.Span);
            Norm = 1;
        }

        Elementwise.Multiply<T>(_scale, _scale, _squared);
        _inverseSquared.Span.Fill(T.One);
        Elementwise.Divide<T>(_inverseSquared, _squared, _inverseSquared);
    }

    /// <summary>The norm of some columns of SA.</summary>
    public double NormOfColumns(Range columns)
    {
        _scaled.Kept = columns;
        return _scale.Length == 0 || _columns.Length == 0 ? 0 : _estimator.Estimate(_scaled, _context.Team, _context.Cancellation);
    }

    /// <summary>result = prox of the support functions at (multipliers - step S^2 slack). It may be either input.</summary>
    public void Step(ReadOnlySpan<T> multipliers, ReadOnlySpan<T> slack, double step, Span<T> result)
    {
        if (result.IsEmpty)
        {
            return;
        }

        Elementwise.Multiply(slack, _squared, _rows.Span, _context.Team);
        Elementwise.Combine(T.One, multipliers, -step.To<T>(), _rows, result, _context.Team);
        int first = 0;
        foreach (Constraint<T> constraint in _operator.Player.ConstraintSpan)
        {
            if (constraint.Matrix.Rows > 0)
            {
                constraint.Price.Apply(result.Slice(first, constraint.Matrix.Rows), step.To<T>() * _squared[first], result.Slice(first, constraint.Matrix.Rows), _scratch, _context.Team);
                first += constraint.Matrix.Rows;
            }
        }
    }

    /// <summary>The squared distance between multipliers, as multipliers of SA.</summary>
    public double SquaredDistance(ReadOnlySpan<T> multipliers, ReadOnlySpan<T> others) =>
        multipliers.IsEmpty ? 0 : Reduction.WeightedSquaredDistance(multipliers, others, _inverseSquared, _context.Team);

    /// <summary>The length of multipliers, as multipliers of SA.</summary>
    public double MultiplierLength(ReadOnlySpan<T> multipliers)
    {
        Elementwise.Divide(multipliers, _scale, _rows.Span, _context.Team);
        return Reduction.Norm<T>(_rows, _context.Team);
    }

    /// <summary>|S slack|, which is in the units of the variables.</summary>
    public double SlackLength(ReadOnlySpan<T> slack)
    {
        Elementwise.Multiply(slack, _scale, _rows.Span, _context.Team);
        return Reduction.Norm<T>(_rows, _context.Team);
    }

    [MethodImpl(Compile.Hot)]
    private void InvertRowLengths(Constraint<T> constraint, Span<T> scale)
    {
        MeasureRows(constraint.Matrix, scale);
        T longest = Reduction.MaxNorm<T>(scale).To<T>();
        foreach (ref T entry in scale)
        {
            // An empty row, or one whose scale cannot be squared, is left as it is.
            T length = constraint.Set is null ? entry : longest;
            entry = T.IsNormal(length * length) && T.IsNormal(T.One / (length * length)) ? T.One / length : T.One;
        }
    }

    private void MeasureRows(LinearOperator<T> matrix, Span<T> lengths)
    {
        if (matrix is DenseMatrix<T> or CsrMatrix<T>)
        {
            RowView<T> rows = new((StoredMatrix<T>)matrix);
            for (int row = 0; row < lengths.Length; row++)
            {
                lengths[row] = Reduction.Norm<T>(rows.Entries(row)).To<T>();
            }

            return;
        }

        // For entries of v with variance 1/3, the mean of (Av)^2 is a third of each row's squared length.
        var stream = new RandomStream(0);
        Span<T> product = _rows[..lengths.Length];
        lengths.Clear();
        for (int probe = 0; probe < Probes && !lengths.IsEmpty && !_context.Cancellation.IsCancellationRequested; probe++)
        {
            stream.Fill<T>(_columns);
            _context.Multiply(matrix, _columns, product);
            Elementwise.Multiply<T>(product, product, product, _context.Team);
            Elementwise.Combine(T.One, lengths, (3.0 / Probes).To<T>(), product, lengths, _context.Team);
        }

        foreach (ref T length in lengths)
        {
            length = T.Sqrt(length);
        }
    }

    /// <summary>SA, with every column but the kept ones set to 0.</summary>
    private sealed class ScaledColumns(ConstraintScaling<T> owner, int rows, int columns) : LinearOperator<T>(rows, columns)
    {
        public Range Kept { get; set; }

        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            owner._columns.Span.Clear();
            x[Kept].CopyTo(owner._columns[Kept]);
            owner._operator.Multiply(owner._columns, y);
            Elementwise.Multiply<T>(y, owner._scale, y, team);
        }

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, owner._scale, owner._rows.Span, team);
            y.Clear();
            owner._operator.AddTransposed(owner._rows, y, owner._term);
            y[..Kept.Start].Clear();
            y[Kept.End..].Clear();
        }
    }
}
