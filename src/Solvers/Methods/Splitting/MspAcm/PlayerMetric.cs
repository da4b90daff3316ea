namespace HpcSaddle.Solvers;

/// <summary>One player's metric H = M + P + shift I in mspACM, and the prox step in it.</summary>
internal sealed class PlayerMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double MaxPull = 0.25;

    // The inner solve's error, as a share of the step that it computes.
    private const double Accuracy = 1e-2;

    private readonly PlayerOperator<T> _player;
    private readonly SolveContext _context;
    private readonly MetricTerm<T> _majorization, _proximal;
    private readonly Buffer<T> _sum, _move;
    private readonly AcceleratedDescent<T> _descent;

    public PlayerMetric(PlayerOperator<T> player, MspAcmMetric? majorization, MspAcmMetric? proximal, SolveContext context)
    {
        int n = player.Player.Dimension;
        (_player, _context, _majorization, _proximal) = (player, context, new(majorization, n, context), new(proximal, n, context));
        (_sum, _move) = (new(n), new(n));
        _descent = new(n, context);
    }

    /// <summary>A lower bound on the eigenvalues of M + P.</summary>
    public double Smallest => _majorization.Smallest + _proximal.Smallest;

    private double Largest => _majorization.Largest + _proximal.Largest;

    public void Prepare()
    {
        _majorization.Prepare();
        _proximal.Prepare();
    }

    public void BeginEpoch(double curvature)
    {
        _descent.Drop();
        _majorization.SetCurvature(curvature);
        _proximal.SetCurvature(curvature);
    }

    /// <summary>direction -= share M move, with the share cut so that share M is at most a quarter of H.</summary>
    public void SubtractPull(ReadOnlySpan<T> move, double share, double shift, Span<T> direction)
    {
        double safe = MaxPull * (1 + ((shift + _proximal.Smallest) / _majorization.Largest));
        _majorization.AddProduct(-share * Math.Min(1, safe), move, direction);
    }

    /// <summary>move'(M + P) move.</summary>
    public double SquaredLength(ReadOnlySpan<T> move)
    {
        _sum.Span.Clear();
        AddProduct(move, _sum);
        return Math.Max(0, Reduction.Dot(move, _sum, _context.Team));
    }

    /// <summary>result = argmin over v of blocks(v) + direction'v + |v - center|_H^2 / 2. False means a pause.</summary>
    public bool Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double shift, Span<T> result)
    {
        if (Smallest == Largest)
        {
            _player.ProxStep(center, direction, 1 / (shift + Largest), result);
        }
        else if (_majorization.IsDiagonal && _proximal.IsDiagonal && _player.Player.Function is IPiecewiseQuadratic<T> separable)
        {
            _move.Span.Fill(T.One);
            _sum.Span.Fill(shift.To<T>());
            AddProduct(_move, _sum);
            separable.Terms.MetricStep(center, direction, _sum, T.One, result, _context.Team);
        }
        else
        {
            return TryDescend(center, direction, shift, result);
        }

        return true;
    }

    private bool TryDescend(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double shift, Span<T> result)
    {
        double largest = shift + Largest, condition = largest / (shift + Smallest), root = Math.Sqrt(condition);
        if (!_descent.IsUnderWay)
        {
            _descent.Begin(center, new(1 / root, Accuracy / (condition - 1), Math.Min(40 * root, 10_000)));
        }

        do
        {
            Elementwise.Combine(T.One, _descent.Ahead, -T.One, center, _move.Span, _context.Team);
            Elementwise.Combine(T.One, direction, shift.To<T>(), _move, _sum.Span, _context.Team);
            AddProduct(_move, _sum);
            _player.ProxStep(_descent.Ahead, _sum, 1 / largest, result);
        }
        while (!_descent.EndsAt(result, center) && !_context.MustPause());
        return !_descent.IsUnderWay;
    }

    private void AddProduct(ReadOnlySpan<T> vector, Span<T> sum)
    {
        _majorization.AddProduct(1, vector, sum);
        _proximal.AddProduct(1, vector, sum);
    }
}
