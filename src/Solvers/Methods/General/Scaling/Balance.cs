namespace HpcSaddle.Solvers;

/// <summary>
/// The proportions between the steps of x, y and the multipliers. If part i typically moves by u_i, and L_ij bounds how its
/// gradient changes with part j, then 1 / (sum over j of L_ij u_j / u_i) is a safe step for it. The L_ij are measured as each
/// epoch begins, and the ratios of the u_i follow how far the parts moved in the epochs before.
/// </summary>
internal sealed class Balance<T>(SaddleProblem<T> problem, SaddleOperator<T> field, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly CurvatureProbe<T> _probe = new(problem, field, context);
    private readonly Buffer<T> _epochStart = new(problem.Length), _slack = new(problem.Length - problem.Variables.End.Value);
    private double _lastXMove, _lastYMove;
    private bool _isNew = true;

    public ConstraintScaling<T> XRows { get; } = new(field.X, context);

    public ConstraintScaling<T> YRows { get; } = new(field.Y, context);

    public Curvature Curvature { get; private set; }

    /// <summary>How far y moves for each unit that x does.</summary>
    public double Ratio { get; private set; } = 1;

    /// <summary>How far x's scaled multipliers move for each unit that x does. Always positive, and in a curvature's units.</summary>
    public double XWeight { get; private set; }

    /// <summary>The same as <see cref="XWeight"/>, for y.</summary>
    public double YWeight { get; private set; }

    /// <summary>What the smooth terms add to the inverse of x's step.</summary>
    public double XStiffness => Curvature.X + (Curvature.Cross * Ratio);

    /// <summary>What the smooth terms add to the inverse of y's step.</summary>
    public double YStiffness => Curvature.Y + (Curvature.Cross / Ratio);

    public void Prepare(Changes changes, bool equilibrate = true)
    {
        _isNew |= (changes & Changes.Cold) != 0;
        if ((changes & Changes.Operators) != 0)
        {
            XRows.Prepare(equilibrate);
            YRows.Prepare(equilibrate);
        }
    }

    public void BeginEpoch(ReadOnlySpan<T> z)
    {
        z.CopyTo(_epochStart);
        Curvature = _probe.Measure(z);
        if (_isNew)
        {
            Ratio = 1;
            _lastXMove = _lastYMove = 0;
            XWeight = FirstWeight(field.X, XRows, z[problem.X], _probe.Gradient[problem.X], XStiffness);
            YWeight = FirstWeight(field.Y, YRows, z[problem.Y], _probe.Gradient[problem.Y], YStiffness);
            _isNew = false;
        }
    }

    /// <summary>Moves each ratio halfway, in logarithms, to the one seen in the epoch that ends at z.</summary>
    public void EndEpoch(ReadOnlySpan<T> z)
    {
        if (context.FollowsRay)
        {
            return;
        }

        double x = Move(z, problem.X), y = Move(z, problem.Y);

        // A player that stands still gives no ratio, but one that travels ever further beside it needs longer steps.
        Ratio = Weight.Follow(Ratio, y == 0 && x > _lastXMove && _lastXMove > 0 ? Ratio / 16 : x == 0 && y > _lastYMove && _lastYMove > 0 ? Ratio * 16 : y / x);
        XWeight = XStiffness + XRows.Norm == 0 ? Loosened(XWeight, x, _lastXMove) : Weight.Follow(XWeight, Move(z, problem.XMultipliers, XRows) / x);
        YWeight = YStiffness + YRows.Norm == 0 ? Loosened(YWeight, y, _lastYMove) : Weight.Follow(YWeight, Move(z, problem.YMultipliers, YRows) / y);
        (_lastXMove, _lastYMove) = (x, y);
    }

    /// <summary>A player that nothing holds back steps by 1 / weight, and steps further for as long as it keeps travelling.</summary>
    private static double Loosened(double weight, double move, double lastMove) =>
        move > 0.5 * lastMove && double.IsNormal(weight / 10) ? weight / 10 : weight;

    private double Move(ReadOnlySpan<T> z, Range part) =>
        Weight.Travel<T>(Reduction.Distance(z[part], _epochStart[part], context.Team), Reduction.Norm(z[part], context.Team));

    private double Move(ReadOnlySpan<T> z, Range part, ConstraintScaling<T> rows) =>
        Weight.Travel<T>(Math.Sqrt(rows.SquaredDistance(z[part], _epochStart[part])), rows.MultiplierLength(z[part]));

    /// <summary>Multipliers end up about as long as the gradient, and the variables must at least cover the slack.</summary>
    private double FirstWeight(PlayerOperator<T> player, ConstraintScaling<T> rows, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, double stiffness)
    {
        Span<T> slack = _slack[..player.Player.MultiplierCount];
        player.Slack(point, slack);
        double size = Reduction.Norm(point, context.Team) + rows.SlackLength(slack);
        double weight = Math.Max(stiffness, Reduction.Norm(gradient, context.Team) / (size > 0 ? size : 1));
        return double.IsNormal(weight) ? weight : 1;
    }
}
