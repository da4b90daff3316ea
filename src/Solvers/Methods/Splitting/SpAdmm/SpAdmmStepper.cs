namespace HpcSaddle.Solvers;

/// <summary>The iteration of <see cref="SpAdmmMethod"/>, and the choice of its penalties. Among processes, all variables are split.</summary>
internal sealed class SpAdmmStepper<T> : AveragingStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // ADMM converges for any fixed penalties, so it does if they change finitely often.
    private const int MaxRebalances = 100;
    private const double LargestChange = 4;

    // Far below the blocks' curvature, a penalty speeds nothing up, and costs digits and inner iterations.
    private const double SmallestShare = 0.03;

    private readonly SpAdmmMethod _method;
    private readonly BlockSolver<T> _blocks;
    private readonly GlobalSet<T> _x, _y;
    private readonly CurvatureProbe<T> _probe;
    private long _iterations;
    private int _rebalances;
    private bool _isCold, _blocksWereSolved;

    public SpAdmmStepper(SpAdmmMethod method, SaddleProblem<T> problem, SolveContext context)
        : base(problem, context)
    {
        _method = method;
        context.Processes?.RequireSame("the penalties of sp-admm", (method.XPenalty, method.YPenalty));
        _blocks = new(problem, context);
        _x = GlobalSet<T>.For(problem.Minimizer, context);
        _y = GlobalSet<T>.For(problem.Maximizer, context);
        _probe = new(problem, new(problem, context), context, ScaleOf(problem.Minimizer), ScaleOf(problem.Maximizer));

        Scale<T> ScaleOf(Player<T> player) => new(player.Function, context, context.Everywhere);
    }

    public override int CheckInterval => 10 * (int)Math.Clamp(_iterations / 500, 1, 6);

    public override void Prepare(Changes changes)
    {
        _iterations = _rebalances = 0;
        _isCold |= (changes & Changes.Cold) != 0 || !double.IsNormal(_x.Penalty * _y.Penalty);
        _blocks.Prepare();
        if ((changes & Changes.Operators) != 0)
        {
            _x.Prepare();
            _y.Prepare();
        }
    }

    public override void Step(bool observed)
    {
        _blocksWereSolved = _x.TryGetReady() && _y.TryGetReady() && _blocks.Solve(Z[Problem.Variables], _x, _y);
        if (Context.IsPaused)
        {
            return;
        }

        _x.Update(Z[Problem.X], Z[Problem.XMultipliers]);
        _y.Update(Z[Problem.Y], Z[Problem.YMultipliers]);
        Accumulate(Z);
        _iterations++;
    }

    protected override void BeginEpoch(Epoch epoch)
    {
        Span<T> x = Z[Problem.X], y = Z[Problem.Y];
        if (_isCold)
        {
            (double forX, double forY) = Stiffness();
            _x.Penalty = _method.XPenalty ?? FirstPenalty(forX, Problem.X);
            _y.Penalty = _method.YPenalty ?? FirstPenalty(forY, Problem.Y);
            _isCold = false;
        }

        // A restart at the latest point keeps the copies, which hold more than the point tells.
        if (epoch != Epoch.FromLatest)
        {
            _x.Start(x, Z[Problem.XMultipliers]);
            _y.Start(y, Z[Problem.YMultipliers]);
        }

        if (epoch != Epoch.First && _rebalances++ < MaxRebalances)
        {
            (double forX, double forY) = Stiffness();
            Adapt(_x, x, forX);
            Adapt(_y, y, forY);
        }

        _x.MarkEpoch(x);
        _y.MarkEpoch(y);
    }

    /// <summary>How fast each player's gradient changes, if the players move in proportion to their sizes.</summary>
    private (double X, double Y) Stiffness()
    {
        Curvature curvature = _probe.Measure(Z);
        double ratio = Norm(Z[Problem.Y]) / Norm(Z[Problem.X]);
        ratio = double.IsNormal(ratio) ? Math.Clamp(ratio, 1e-3, 1e3) : 1;
        return (curvature.X + (curvature.Cross * ratio), curvature.Y + (curvature.Cross / ratio));
    }

    private double Norm(ReadOnlySpan<T> variables) => Context.Everywhere.Norm(variables, Context.Team);

    private double FirstPenalty(double stiffness, Range part)
    {
        double slope = Norm(_probe.Gradient[part]) / (1 + Norm(Z[part]));
        return double.IsNormal(stiffness) ? stiffness : double.IsNormal(slope) ? slope : 1;
    }

    /// <summary>
    /// Moves a penalty halfway, in logarithms, to (how far the multiplier moved in the epoch) / (how far the point did). Unlike
    /// a comparison of the two residuals, that does not depend on the problem's units. A larger penalty is also the cure for
    /// blocks that were too hard to solve.
    /// </summary>
    private void Adapt(GlobalSet<T> set, ReadOnlySpan<T> point, double stiffness)
    {
        double factor = Context.Everywhere.All(_blocksWereSolved) ? Weight.Follow(1, set.EpochRatio(point), blindChange: LargestChange) : 2;
        factor = Math.Max(factor, SmallestShare * stiffness / set.Penalty);
        set.ScalePenalty(Math.Clamp(factor, 1 / LargestChange, LargestChange));
    }
}
