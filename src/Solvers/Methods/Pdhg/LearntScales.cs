namespace HpcSaddle.Solvers;

/// <summary>
/// The root of each entry's step, which PDHG learns as it goes. Every vector has the matrix's columns first and then its rows.
/// </summary>
/// <remarks>
/// For any positive sizes p of the variables and q of the multipliers, the steps
/// <code>
/// tau_j = p_j / sum_i |a_ij| q_i,    sigma_i = q_i / sum_j |a_ij| p_j
/// </code>
/// are safe (Pock and Chambolle, 2011, applied to the scaled matrix). The iterations needed grow with the distance to go,
/// sum dx_j^2 / tau_j + sum dy_i^2 / sigma_i = sum |a_ij| (dx_j^2 q_i / p_j + dy_i^2 p_j / q_i), which is least for
/// p = |dx| and q = |dy|. So the sizes start from equilibration, and at restarts move towards the distances just travelled.
/// </remarks>
internal abstract class LearntScales<T>(int columns, int rows, SolveContext context, MatrixSpread spread = default)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Above this an estimate of the norm gains less than it costs, where 1 is a bound.
    private const double NearlyOne = 0.9;
    private const double Gain = 0.5, Floor = 0.02;

    private readonly int _columns = columns;
    private readonly Buffer<double> _sizes = new(columns + rows, zeroed: false), _scales = new(columns + rows, zeroed: false);
    private readonly Buffer<double> _scratch = new(columns + rows, zeroed: false);
    private readonly NormEstimator<T> _estimator = new(0, 0, spread);

    public Span<double> Scales => _scales;

    public Span<double> Rows => _scales[_columns..];

    public Span<double> Columns => _scales[.._columns];

    /// <summary>As long as z, and free between calls.</summary>
    public Span<double> Scratch => _scratch;

    /// <summary>A bound on the norm of the scaled matrix.</summary>
    public double Norm { get; private set; }

    protected SolveContext Context { get; } = context;

    protected MatrixSpread Spread { get; } = spread;

    protected Span<double> Sizes => _sizes;

    /// <summary>The sizes that equilibration gave.</summary>
    protected abstract ReadOnlySpan<double> Even { get; }

    /// <summary>A move of fewer epsilons than this is taken for rounding.</summary>
    protected virtual double Noise => 100;

    /// <summary>How many times further than one side's rounding the other may be driven by it.</summary>
    protected virtual double Echo => 10;

    protected bool EstimatesNorm { get; private set; }

    /// <summary>Goes back to the sizes that equilibration gave.</summary>
    public virtual void Forget()
    {
        Even.CopyTo(_sizes);
        EstimatesNorm = true;
    }

    /// <summary>Moves the sizes towards the distances between two points.</summary>
    public void Learn(ReadOnlySpan<T> from, ReadOnlySpan<T> to)
    {
        ReadOnlySpan<double> even = Even;
        Span<double> moves = Moves(from, to, even);
        Learn(moves[.._columns], even[.._columns], _sizes[.._columns], Spread.Columns);
        Learn(moves[_columns..], even[_columns..], _sizes[_columns..], Spread.Rows);
    }

    /// <summary>What the primal weight should follow: the scaled distance between the y of two points, over that between their x.</summary>
    public double DistanceRatio(ReadOnlySpan<T> from, ReadOnlySpan<T> to, double weight)
    {
        (double xMove, double yMove) = Lengths(Moves(from, to, _scales));
        (double xSize, double ySize) = Lengths(Moves(default, to, _scales));
        return Weight.Ratio<T>(weight, (xMove, xSize), (yMove, ySize), Noise, Echo);
    }

    /// <summary>
    /// Sets <see cref="Norm"/>, unless the token is cancelled. Between epochs only the sides' proposals matter, so it borrows
    /// their other vectors.
    /// </summary>
    protected bool TryFindNorm(LinearOperator<T> scaled, PdhgSide<T> x, PdhgSide<T> y, bool isBounded)
    {
        bool estimates = EstimatesNorm && !Context.Cancellation.IsCancellationRequested;
        double norm = estimates ? Context.Norm(_estimator, scaled, y.Point, y.Anchor, x.Point, x.Anchor) : 1;
        if (Context.Cancellation.IsCancellationRequested)
        {
            return false;
        }

        Norm = norm == 0 || (isBounded && !(norm < 1)) ? 1 : norm;
        EstimatesNorm = !isBounded || Norm < NearlyOne;
        return true;
    }

    /// <summary>Each side's moves count relative to their own mean; the primal weight balances the two sides.</summary>
    private void Learn(Span<double> moves, ReadOnlySpan<double> even, Span<double> sizes, Spread side)
    {
        ReadOnlySpan<double> counted = side.Counted<double>(moves);
        Span<double> sums = [Reduction.L1Norm(counted, Context.Team), counted.Length - MemoryMarshal.Cast<double, long>(counted).Count(0)];
        side.Sum(sums);
        double typical = sums[0] / sums[1];
        if (double.IsNormal(typical))
        {
            // The floor leaves an entry that stood still a step with which to start moving.
            Elementwise.Scale(1 / typical, moves, moves, Context.Team, b: Floor);
            Elementwise.Multiply(moves, even, moves, Context.Team);
            Elementwise.Interpolate(sizes, moves, Gain, sizes, Context.Team);
        }
    }

    private (double X, double Y) Lengths(ReadOnlySpan<double> z) =>
        (Spread.Columns.Norm(z[.._columns], Context.Team), Spread.Rows.Norm(z[_columns..], Context.Team));

    /// <summary>|to - from| / units, in the scratch. An empty start is the origin.</summary>
    private Span<double> Moves(ReadOnlySpan<T> from, ReadOnlySpan<T> to, ReadOnlySpan<double> units)
    {
        Scaled.Distances(from, to, units, Scratch, Context.Team);
        return Scratch;
    }
}
