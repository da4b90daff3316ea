namespace HpcSaddle.Solvers;

/// <summary>
/// Scales a player's constraints without touching their matrices, by giving each one's multipliers their own step. With
/// the weight w = (number of constraints) |A|^2 on each, the stacked matrices have norm at most 1.
/// </summary>
internal sealed class ConstraintNorms<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Player<T> _player;
    private readonly SolveContext _context;
    private readonly NormEstimator<T>? _estimator;
    private readonly Buffer<T> _scratch;
    private readonly double[] _weights;

    public ConstraintNorms(Player<T> player, SolveContext context)
    {
        (_player, _context) = (player, context);
        int rows = player.Constraints.Select(constraint => constraint.Matrix is IdentityOperator<T> ? -1 : constraint.Matrix.Rows).DefaultIfEmpty(-1).Max();
        _estimator = rows < 0 ? null : new(rows, player.Dimension);
        _scratch = new(player.Constraints.Select(constraint => constraint.ScratchLength).DefaultIfEmpty().Max());
        _weights = new double[player.ConstraintSpan.Length];
    }

    /// <summary>The weight of each constraint.</summary>
    public ReadOnlySpan<double> Weights => _weights;

    public void Estimate()
    {
        for (int k = 0; k < _weights.Length; k++)
        {
            LinearOperator<T> matrix = _player.ConstraintSpan[k].Matrix;
            double norm = matrix is IdentityOperator<T> ? 1 : _context.Norm(_estimator!, matrix);
            _weights[k] = _weights.Length * (norm == 0 ? 1 : norm * norm);
        }
    }

    /// <summary>result = prox of the support functions at (multipliers - (step / w) slack). The result may be either input.</summary>
    public void MultiplierStep(ReadOnlySpan<T> multipliers, ReadOnlySpan<T> slack, double step, Span<T> result)
    {
        int start = 0;
        for (int k = 0; k < _weights.Length; k++)
        {
            Constraint<T> constraint = _player.ConstraintSpan[k];
            Range rows = start..(start += constraint.Matrix.Rows);
            T own = (step / _weights[k]).To<T>();
            Elementwise.Combine(T.One, multipliers[rows], -own, slack[rows], result[rows], _context.Team);
            constraint.ProxMultiplier(result[rows], own, _scratch, _context.Team);
        }
    }
}
