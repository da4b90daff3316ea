namespace HpcSaddle.Solvers;

/// <summary>The iteration of <see cref="SpAdmmMethod"/>, and the choice of its penalties.</summary>
internal sealed class SpAdmmStepper<T> : AveragingStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Period = 10;
    private const double Imbalance = 10;

    // ADMM converges for any fixed penalties, so it does if they change finitely often.
    private const int MaxPenaltyChanges = 64;

    private readonly SpAdmmMethod _method;
    private readonly BlockSolver<T> _blocks;
    private readonly GlobalSet<T> _x, _y;
    private long _iterations;
    private int _penaltyChanges;
    private bool _keepsState;

    public SpAdmmStepper(SpAdmmMethod method, SaddleProblem<T> problem, SolveContext context)
        : base(problem, context)
    {
        _method = method;
        _blocks = new(problem, context);
        _x = GlobalSet<T>.For(problem.Minimizer, context);
        _y = GlobalSet<T>.For(problem.Maximizer, context);
    }

    public override int CheckInterval => Period * (int)Math.Clamp(_iterations / 500, 1, 6);

    public override void Prepare(Changes changes)
    {
        if ((changes & Changes.Cold) != 0)
        {
            (_x.Penalty, _y.Penalty) = (_method.XPenalty, _method.YPenalty);
        }

        (_iterations, _penaltyChanges, _keepsState) = (0, 0, false);
        _blocks.Prepare();
        if ((changes & Changes.Operators) != 0)
        {
            _x.Prepare();
            _y.Prepare();
        }
    }

    public override void Step(bool observed)
    {
        Span<T> x = Z[Problem.X], y = Z[Problem.Y];
        bool adapts = ++_iterations % Period == 0 && Context.Options.Restarts && _penaltyChanges < MaxPenaltyChanges;

        bool solved = _blocks.Solve(Z[Problem.Variables], _x, _y);
        (double xPrimal, double xDual) = _x.Update(x, Z[Problem.XMultipliers], measure: adapts);
        (double yPrimal, double yDual) = _y.Update(y, Z[Problem.YMultipliers], measure: adapts);
        Accumulate(Z);

        if (adapts)
        {
            Adapt(xPrimal + yPrimal, xDual + yDual, solved);
        }
    }

    // A restart at the latest point only begins a new average: the copies hold more than the point tells.
    protected override void Rebalance(ReadOnlySpan<T> z) => _keepsState = z == Z;

    protected override void BeginEpoch()
    {
        if (!_keepsState)
        {
            _x.Start(Z[Problem.X], Z[Problem.XMultipliers]);
            _y.Start(Z[Problem.Y], Z[Problem.YMultipliers]);
        }

        _keepsState = false;
    }

    /// <summary>Balances the two residuals. Larger penalties are also the cure for blocks that were too hard to solve.</summary>
    private void Adapt(double primal, double dual, bool solved)
    {
        double factor = !solved || primal > Imbalance * dual ? 2 : dual > Imbalance * primal ? 0.5 : 1;
        if (factor != 1)
        {
            _x.ScalePenalty(factor);
            _y.ScalePenalty(factor);
            _penaltyChanges++;
        }
    }
}
