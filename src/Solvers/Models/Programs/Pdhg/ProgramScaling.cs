namespace HpcSaddle.Solvers;

/// <summary>
/// The row and column scales of a program, which PDHG learns as it goes.
/// </summary>
/// <remarks>
/// For any positive sizes p of the variables and q of the multipliers, the steps
/// <code>
/// tau_j = p_j / sum_i |a_ij| q_i,    sigma_i = q_i / sum_j |a_ij| p_j
/// </code>
/// are safe (Pock and Chambolle, 2011, applied to the scaled matrix). The iterations needed grow with the distance to go,
/// sum dx_j^2 / tau_j + sum dy_i^2 / sigma_i = sum |a_ij| (dx_j^2 q_i / p_j + dy_i^2 p_j / q_i), which is least for
/// p = |dx| and q = |dy|. So the sizes start from equilibration, and at restarts move towards the distances just travelled.
/// Only the working set counts in the sums, which lengthens the steps further as it shrinks.
/// </remarks>
internal sealed class ProgramScaling<T>(ProgramData<T> data, SortedSubmatrix<T> matrix, PdhgSide<T> x, PdhgSide<T> y, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Above this an estimate of the norm gains less than it costs, and 1 is always a bound.
    private const double NearlyOne = 0.9;
    private const double Gain = 0.5, Floor = 0.02;

    private readonly int _columns = data.Columns;

    // Variables first and then rows, as in z.
    private readonly Buffer<double> _sizes = new(data.Columns + data.Rows, zeroed: false);
    private readonly Buffer<double> _scales = new(data.Columns + data.Rows, zeroed: false);
    private readonly Buffer<double> _scratch = new(data.Columns + data.Rows, zeroed: false);
    private readonly Scaled _scaled = new(matrix, x, y);
    private readonly NormEstimator<T> _estimator = new(0, 0);
    private bool _estimatesNorm;

    /// <summary>The variables' scales and then the rows'.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    public ReadOnlySpan<double> Rows => _scales[_columns..];

    public ReadOnlySpan<double> Columns => _scales[.._columns];

    /// <summary>As long as z, and free between calls.</summary>
    public Span<double> Scratch => _scratch;

    /// <summary>A bound on the norm of the scaled working set.</summary>
    public double Norm { get; private set; }

    /// <summary>steps[k] = step scales[order[k]]^2.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Steps(ReadOnlySpan<double> scales, ReadOnlySpan<int> order, double step, Span<T> steps)
    {
        for (int k = 0; k < order.Length; k++)
        {
            steps[k] = (step * scales[order[k]] * scales[order[k]]).To<T>();
        }
    }

    /// <summary>Goes back to the sizes that equilibration gave.</summary>
    public void Forget()
    {
        data.EvenScales.CopyTo(_sizes);
        _estimatesNorm = true;
    }

    /// <summary>Moves the sizes towards the distances between two points.</summary>
    public void Learn(ReadOnlySpan<T> from, ReadOnlySpan<T> to)
    {
        ReadOnlySpan<double> even = data.EvenScales;
        Span<double> moves = Moves(from, to, even);
        Learn(moves[.._columns], even[.._columns], _sizes[.._columns]);
        Learn(moves[_columns..], even[_columns..], _sizes[_columns..]);
    }

    /// <summary>What the primal weight should follow: the scaled distance between the y of two points, over that between their x.</summary>
    public double DistanceRatio(ReadOnlySpan<T> from, ReadOnlySpan<T> to, double weight)
    {
        (double xMove, double yMove) = Lengths(Moves(from, to, _scales));
        double ratio = yMove / xMove;
        if (ratio > 10 * weight || ratio < weight / 10)
        {
            return ratio;
        }

        // One side's rounding drives the other in proportion to the weight, which confirms any weight at all. Then the
        // best one is that which gives both sides the same relative noise.
        (double xSize, double ySize) = Lengths(Moves(default, to, _scales));
        double noise = 100 * Precision.Epsilon<T>();
        return xMove < noise * xSize || yMove < noise * ySize ? ySize / xSize : ratio;
    }

    /// <summary>
    /// Turns the sizes into scales for the working set just packed. It may be repeated if the token interrupts it. Between
    /// epochs only the two sides' proposals matter, so the norm estimate borrows their other vectors.
    /// </summary>
    public void Fit(ReadOnlySpan<bool> kept)
    {
        Choose(kept, _sizes, default, _scales);
        Equilibration.Bound(data.Matrix, _scales[_columns..], _scales[.._columns], Scratch, context.Cancellation);
        Choose(kept, _scales, _sizes, _scales);
        Norm = 1;
        if (_estimatesNorm)
        {
            _scaled.Load(Rows, Columns);
            double norm = context.Norm(_estimator, _scaled, y.Point, y.Anchor, x.Point, x.Anchor);
            Norm = norm > 0 ? Math.Min(norm, 1) : 1;
            _estimatesNorm = Norm < NearlyOne || context.Cancellation.IsCancellationRequested;
        }
    }

    /// <summary>The size of the scaled costs over that of the scaled row bounds: a guess at |y| / |x|.</summary>
    [MethodImpl(Compile.Hot)]
    public double NaturalWeight(ReadOnlySpan<T> costs, SortedBounds<T> rowBounds)
    {
        double costSquares = 0, boundSquares = 0, neededSquares = 0;
        for (int k = 0; k < costs.Length; k++)
        {
            double cost = costs[k].ToDouble() * Columns[matrix.ColumnOrder[k]];
            costSquares += cost * cost;
        }

        ReadOnlySpan<T> lower = rowBounds.Lower.Values, upper = rowBounds.Upper.Values;
        for (int k = 0; k < lower.Length; k++)
        {
            double bound = ProgramData<T>.LargerFiniteBound(lower[k], upper[k]) * Rows[matrix.RowOrder[k]];
            double needed = T.Max(lower[k], T.Min(upper[k], T.Zero)).ToDouble() * Rows[matrix.RowOrder[k]];
            boundSquares += bound * bound;
            neededSquares += needed * needed;
        }

        // Bounds that 0 meets may be huge stand-ins for none.
        boundSquares = Math.Min(boundSquares, 1e8 * (1 + neededSquares));

        double weight = Math.Sqrt((costSquares > 0 ? costSquares : 1) / (boundSquares > 0 ? boundSquares : 1));
        return double.IsNormal(weight) ? weight : 1;
    }

    /// <summary>Each side's moves count relative to their own mean; the primal weight balances the two sides.</summary>
    private void Learn(Span<double> moves, ReadOnlySpan<double> even, Span<double> sizes)
    {
        double typical = Reduction.L1Norm<double>(moves, context.Team) / (moves.Length - MemoryMarshal.Cast<double, long>(moves).Count(0));
        if (double.IsNormal(typical))
        {
            // The floor leaves an entry that stood still a step with which to start moving.
            Elementwise.Scale(1 / typical, moves, moves, context.Team, b: Floor);
            Elementwise.Multiply(moves, even, moves, context.Team);
            Elementwise.Interpolate(sizes, moves, Gain, sizes, context.Team);
        }
    }

    private (double X, double Y) Lengths(ReadOnlySpan<double> z) => (Reduction.Norm(z[.._columns], context.Team), Reduction.Norm(z[_columns..], context.Team));

    /// <summary>|to - from| / units, in the scratch. An empty start is the origin.</summary>
    [MethodImpl(Compile.Hot)]
    private Span<double> Moves(ReadOnlySpan<T> from, ReadOnlySpan<T> to, ReadOnlySpan<double> units)
    {
        Span<double> moves = Scratch;
        for (int i = 0; i < moves.Length; i++)
        {
            moves[i] = Math.Abs((from.IsEmpty ? to[i] : to[i] - from[i]).ToDouble());
        }

        Elementwise.Divide(moves, units, moves, context.Team);
        return moves;
    }

    [MethodImpl(Compile.Hot)]
    private static void Choose(ReadOnlySpan<bool> kept, ReadOnlySpan<double> ifKept, ReadOnlySpan<double> otherwise, Span<double> result)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            result[i] = kept[i] ? ifKept[i] : otherwise.IsEmpty ? 0 : otherwise[i];
        }
    }

    /// <summary>The working set with its scales applied.</summary>
    private sealed class Scaled(SortedSubmatrix<T> matrix, PdhgSide<T> columns, PdhgSide<T> rows) : LinearOperator<T>(0, 0)
    {
        public void Load(ReadOnlySpan<double> rowScales, ReadOnlySpan<double> columnScales)
        {
            (Rows, Columns) = (matrix.Rows, matrix.Columns);
            Permutation.Gather(rowScales, matrix.RowOrder, rows.Steps);
            Permutation.Gather(columnScales, matrix.ColumnOrder, columns.Steps);
        }

        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, columns.Steps, columns.Move, team);
            matrix.Multiply(columns.Move, y, team);
            Elementwise.Multiply(y, rows.Steps, y, team);
        }

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, WorkerTeam? team)
        {
            Elementwise.Multiply(x, rows.Steps, rows.Move, team);
            matrix.MultiplyTransposed(rows.Move, y, team);
            Elementwise.Multiply(y, columns.Steps, y, team);
        }
    }
}
