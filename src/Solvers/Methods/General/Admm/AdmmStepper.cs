namespace HpcSaddle.Solvers;

/// <summary>What SEG-ADMM and SSG-ADMM share: the Prox-ADMM step, its stiffness H, and the backtracking that raises it.</summary>
internal abstract class AdmmStepper<T> : AveragingStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    protected const double Margin = 0.95;

    private const int StepsPerSlack = 32;
    private const double DefaultHorizon = 1e6;

    private readonly ProxAdmm<T> _admm;
    private readonly Buffer<T> _next, _gradient, _nextGradient;
    private long _steps, _epochStart;
    private Trials _trials;
    private bool _broken;

    protected AdmmStepper(SaddleProblem<T> problem, SolveContext context, AdmmMethod settings)
        : base(problem, context)
    {
        Operator = new(problem, context);
        Balance = new(problem, Operator, context, settings.Penalty is null ? Shaped.All : Shaped.None);
        _admm = new(problem, context, Operator.X, Balance, settings);
        (_next, _gradient, _nextGradient) = (new(problem.Length), new(problem.Minimizer.Dimension), new(problem.Minimizer.Dimension));
    }

    protected SaddleOperator<T> Operator { get; }

    protected Balance<T> Balance { get; }

    /// <summary>H.</summary>
    protected double Stiffness { get; set; }

    /// <summary>The iterations of this run.</summary>
    protected long Steps => _steps;

    protected long EpochSteps => _steps - _epochStart;

    /// <summary>The point that joins the average: the new x and multipliers, and the y that they answered.</summary>
    protected Span<T> Next => _next;

    public override void Prepare(Changes changes)
    {
        Balance.Prepare(changes);
        _admm.Prepare(changes);
    }

    public sealed override void Step(bool observed)
    {
        bool isNew = _trials.Failures == 0 && !_admm.IsUnderWay;
        _steps += isNew ? 1 : 0;
        if (isNew && EpochSteps % StepsPerSlack == 0 && !_broken)
        {
            _admm.RecomputeSlack(Z[Problem.X]);
        }

        while (_trials.AreLeft && !_broken)
        {
            double load = Trial();
            if (Context.IsPaused)
            {
                return;
            }

            _trials.WereBlocked |= double.IsNaN(load);
            bool stuck = (_trials.WereBlocked || load > Margin) && !double.IsNaN(load)
                && StepControl.IsRounding<T>(Next[Problem.Variables], Z[Problem.Variables], Context.Team);
            if (stuck && _trials.WereBlocked)
            {
                break;
            }

            if (load <= Margin || stuck)
            {
                _trials = default;
                _admm.Accept();
                Accumulate(Next);
                Next.CopyTo(Z);
                _broken = !MoveMaximizer();
                return;
            }

            Stiffen(1 / StepControl.Cut(load / Margin, _trials.Failures++));
            if (Context.MustPause())
            {
                return;
            }
        }

        _broken = true;
        Z.Fill(T.NaN);
        Accumulate(Z);
    }

    protected override bool TryGetReady() => Balance.TryNormalize(Z) && _admm.TryMeasure();

    protected override void BeginEpoch(Epoch epoch)
    {
        _epochStart = _steps = epoch == Epoch.First ? 0 : _steps;
        _trials = default;
        _broken = false;
        Balance.BeginEpoch(Z);

        // The descent test takes a difference of gradients, which counts x's own curvature twice.
        Stiffness = (Balance.XStiffness + Balance.Curvature.X) / Margin;
        long limit = Context.Options.MaxIterations;
        _admm.BeginEpoch(Z[Problem.X], Context.Options.Restarts ? _steps + 64 : limit == long.MaxValue ? DefaultHorizon : Math.Max(limit, 1));
    }

    protected override void Rebalance(ReadOnlySpan<T> z) => Balance.EndEpoch(z);

    /// <summary>Fills <see cref="Next"/>. Gives the share of the proximal terms that the curvature used up, or NaN.</summary>
    protected abstract double Trial();

    /// <summary>Writes the new y into the iterate, once a trial stands. False if it cannot.</summary>
    protected abstract bool MoveMaximizer();

    /// <summary>Shortens the steps after a failed trial. H may have been 0, where the first estimate saw no curvature.</summary>
    protected virtual void Stiffen(double factor) => Stiffness = Math.Max(factor * Stiffness, 1e-3 * Balance.XWeight);

    /// <summary>
    /// The Prox-ADMM step against the y in <see cref="Next"/>. Gives a bound on how far the smooth terms rose above their
    /// tangent, what the proximal term (H/2)|move|^2 allows, and |move|. The first is NaN at a pause.
    /// </summary>
    protected (double Rise, double Allowance, double Move) MoveMinimizer()
    {
        ReadOnlySpan<T> x = Z[Problem.X], y = Next[Problem.Y], nextX = Next[Problem.X];
        if (!_admm.IsUnderWay)
        {
            Operator.GradientX(x, y, _gradient);
        }

        double move = _admm.Try(Z, _gradient, y, Stiffness, Next) ? Balance.X.Distance(nextX, x) : double.NaN;
        double allowance = 0.5 * Stiffness * move * move;
        if (!double.IsFinite(move) || (Problem.Bilinear is not null && Problem.Minimizer.Smooth is null))
        {
            return (double.IsFinite(move) ? 0 : double.NaN, allowance, move);
        }

        Operator.GradientX(nextX, y, _nextGradient);
        double rise = Secant.Dot<T>(_nextGradient, _gradient, nextX, x, Context.Team);

        // H never falls within an epoch, so it must not rise for what is only the gradients' rounding.
        return (rise - (4 * Precision.Epsilon<T>() * move * Balance.X.DualNorm(_gradient)), allowance, move);
    }

    protected static double Load(double used, double allowance) => !double.IsFinite(used) ? double.NaN : used <= 0 ? 0 : used / allowance;
}
