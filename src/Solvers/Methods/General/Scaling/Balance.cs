namespace HpcSaddle.Solvers;

/// <summary>
/// The proportions between the steps of x, y and the multipliers, each in the units that <see cref="Shaping{T}"/> gives it. If
/// part i typically moves by u_i, and L_ij bounds how its gradient changes with part j, then 1 / (sum over j of L_ij u_j / u_i)
/// is a safe step for it. The L_ij are measured as each epoch begins, and the ratios of the u_i follow the epochs before.
/// </summary>
internal sealed class Balance<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int EvenRounds = 4;

    private readonly SaddleProblem<T> _problem;
    private readonly SaddleOperator<T> _field;
    private readonly SolveContext _context;
    private readonly Shaped _shaped;
    private readonly Shaping<T> _shaping;
    private readonly CurvatureProbe<T> _probe;
    private readonly Buffer<T> _epochStart, _slack, _near, _moved;
    private double _lastXMove, _lastYMove;
    private Stage _stage;

    public Balance(SaddleProblem<T> problem, SaddleOperator<T> field, SolveContext context, Shaped shaped)
    {
        (_problem, _field, _context) = (problem, field, context);
        _shaped = context.Options.Restarts ? shaped : shaped & Shaped.Rows;
        XSide = new(field.X, context);
        YSide = new(field.Y, context);
        _shaping = new(problem, Scales = [X, Y, XSide.Rows, YSide.Rows], context);
        _probe = new(problem, field, context, X, Y);
        _epochStart = new(problem.Length);
        (_near, _moved) = (new(problem.Variables.End.Value), new(problem.Variables.End.Value));
        _slack = new(problem.Length - problem.Variables.End.Value);
    }

    private enum Stage
    {
        New,
        Shaped,
        Running,
    }

    public ConstraintScaling<T> XSide { get; }

    public ConstraintScaling<T> YSide { get; }

    public Scale<T> X => XSide.Variables;

    public Scale<T> Y => YSide.Variables;

    /// <summary>Those of x, y and their multipliers, in the order of z.</summary>
    public Scale<T>[] Scales { get; }

    public ReadOnlySpan<T> EpochStart => _epochStart;

    public Curvature Curvature { get; private set; }

    /// <summary>How far y moves for each unit that x does.</summary>
    public double Ratio { get; private set; } = 1;

    /// <summary>How far x's multipliers move for each unit that x does. Always positive, and in a curvature's units.</summary>
    public double XWeight { get; private set; }

    /// <summary>The same as <see cref="XWeight"/>, for y.</summary>
    public double YWeight { get; private set; }

    /// <summary>What the smooth terms add to the inverse of x's step.</summary>
    public double XStiffness => Curvature.X + (Curvature.Cross * Ratio);

    /// <summary>What the smooth terms add to the inverse of y's step.</summary>
    public double YStiffness => Curvature.Y + (Curvature.Cross / Ratio);

    /// <summary>Whether the units change from one epoch to the next.</summary>
    public bool Learns => (_shaped & (Shaped.X | Shaped.Y)) != 0;

    public void Prepare(Changes changes)
    {
        _stage = (changes & Changes.Cold) != 0 || _stage != Stage.Running ? Stage.New : _stage;
        if (_stage == Stage.New || (!Learns && (changes & Changes.Operators) != 0))
        {
            _shaping.Reset(evenRows: (_shaped & Shaped.Rows) != 0);
        }

        XSide.IsStale = YSide.IsStale = _stage == Stage.New || (changes & Changes.Operators) != 0 || XSide.IsStale || YSide.IsStale;
    }

    /// <summary>Settles the units for an epoch that begins at z. False if the token interrupted it; the same call then goes on.</summary>
    public bool TryNormalize(ReadOnlySpan<T> z)
    {
        double x = XSide.Normalize(rescale: (_shaped & Shaped.Rows) != 0), y = YSide.Normalize(rescale: (_shaped & Shaped.Rows) != 0);
        (XWeight, YWeight) = Learns ? (x * XWeight, y * YWeight) : (XWeight, YWeight);
        if (XSide.IsStale || YSide.IsStale || _stage != Stage.New || !Learns)
        {
            return !XSide.IsStale && !YSide.IsStale;
        }

        Curvature = _probe.Measure(z);
        Guess(z);
        for (int round = 0; round < EvenRounds; round++)
        {
            Fit(z);
            _shaping.Even();
        }

        _stage = Stage.Shaped;
        return TryNormalize(z);
    }

    /// <summary>Follows <see cref="TryNormalize"/>.</summary>
    public void BeginEpoch(ReadOnlySpan<T> z)
    {
        z.CopyTo(_epochStart);
        Curvature = _probe.Measure(z);
        if (_stage != Stage.Running)
        {
            Guess(z);
            _stage = Stage.Running;
        }
    }

    /// <summary>Moves each ratio halfway, in logarithms, to the one seen in the epoch that ends at z, and learns the units anew.</summary>
    public void EndEpoch(ReadOnlySpan<T> z)
    {
        if (_context.FollowsRay)
        {
            return;
        }

        SaddleProblem<T> p = _problem;
        double x = X.Travel(z[p.X], _epochStart[p.X]), y = Y.Travel(z[p.Y], _epochStart[p.Y]);

        // A player that stands still gives no ratio, but one that travels ever further beside it needs longer steps.
        Ratio = Weight.Follow(Ratio, y == 0 && x > _lastXMove && _lastXMove > 0 ? Ratio / 16 : x == 0 && y > _lastYMove && _lastYMove > 0 ? Ratio * 16 : y / x);
        XWeight = XStiffness + XSide.Norm == 0
            ? Loosened(XWeight, x, _lastXMove)
            : Follow(XWeight, XStiffness, XSide, z, p.X, p.XMultipliers);
        YWeight = YStiffness + YSide.Norm == 0
            ? Loosened(YWeight, y, _lastYMove)
            : Follow(YWeight, YStiffness, YSide, z, p.Y, p.YMultipliers);
        (_lastXMove, _lastYMove) = (x, y);
        if (Learns && !_context.HoldsScales)
        {
            _shaping.Learn(_epochStart, z);
            Fit(z);
        }
    }

    /// <summary>A player that nothing holds back steps by 1 / weight, and steps further for as long as it keeps travelling.</summary>
    private static double Loosened(double weight, double move, double lastMove) =>
        move > 0.5 * lastMove && double.IsNormal(weight / 10) ? weight / 10 : weight;

    /// <summary>Beside multipliers that rest at 0 the weight falls well below the stiffness, so that it holds nothing back.</summary>
    private double Follow(double weight, double stiffness, ConstraintScaling<T> side, ReadOnlySpan<T> z, Range variables, Range multipliers)
    {
        (double Move, double Size) primal = (side.Variables.Travel(z[variables], _epochStart[variables]), side.Variables.Norm(z[variables]));
        (double Move, double Size) dual = (side.Rows.Travel(z[multipliers], _epochStart[multipliers]), side.Rows.Norm(z[multipliers]));

        // Under redundant rows, rounding alone moves the multipliers for ever. A weight that followed that would speed it up.
        bool creeps = primal.Move < 100 * Precision.Epsilon<T>() * primal.Size && dual.Move < 1e-3 * dual.Size;
        double ratio = creeps ? dual.Size / primal.Size : Weight.Ratio<T>(weight, primal, dual);
        bool rests = ratio == 0 && side.Norm > 0 && stiffness > 0;
        return rests ? Math.Max(Math.Min(weight, stiffness) / 10, stiffness / 100) : Weight.Follow(weight, ratio, gain: 0.75, blindChange: side.Norm > 0 ? 4 : 1);
    }

    private void Fit(ReadOnlySpan<T> z)
    {
        _shaping.Fit(z, [1, Ratio, XWeight, Ratio * YWeight], [(_shaped & Shaped.X) == 0, (_shaped & Shaped.Y) == 0, false, false]);
        XSide.IsStale = YSide.IsStale = true;
    }

    private void Guess(ReadOnlySpan<T> z)
    {
        Ratio = 1;
        _lastXMove = _lastYMove = 0;
        XWeight = FirstWeight(_field.X, XSide, z[_problem.X], _probe.Gradient[_problem.X], XStiffness);
        YWeight = FirstWeight(_field.Y, YSide, z[_problem.Y], _probe.Gradient[_problem.Y], YStiffness);
    }

    /// <summary>The variables must at least cover the slack, and the weight is one over the step that would take them that far.</summary>
    private double FirstWeight(PlayerOperator<T> player, ConstraintScaling<T> side, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, double stiffness)
    {
        Span<T> slack = _slack[..player.Player.MultiplierCount], near = _near[..point.Length], moved = _moved[..point.Length];
        player.Slack(point, slack);
        Scale<T> scale = side.Variables;
        double size = scale.Norm(point) + side.Rows.DualNorm(slack);
        size = size > 0 ? size : 1;

        // The blocks' own costs count too. They show only through the prox, and only away from a bound that they press against.
        scale.Spread.Draw(near);
        scale.Precondition(near, near);
        Elementwise.Combine(T.One, point, (size / scale.Norm(near)).To<T>(), near, near, _context.Team);
        player.Player.Function.Project(near, scale.Scratch, _context.Team);
        double step = 1, move = 0;
        for (int round = 0; round < 12 && !slack.IsEmpty && !(move > size / 20 && move < size / 5); round++)
        {
            step *= round == 0 ? 1 : Math.Clamp(size / 10 / move, 1e-4, 1e4);
            moved.Clear();
            scale.Step(near, moved, step, moved);
            move = scale.Travel(moved, near);
        }

        double slope = scale.DualNorm(gradient) + (move > size / 20 ? move / step : 0), weight = Math.Max(stiffness, slope / size);
        return double.IsNormal(weight) ? weight : 1;
    }
}

/// <summary>The parts of z whose units a method may choose.</summary>
[Flags]
internal enum Shaped
{
    None = 0,
    Rows = 1,
    X = 2,
    Y = 4,
    All = Rows | X | Y,
}
