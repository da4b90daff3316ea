namespace HpcSaddle.Solvers;

/// <summary>
/// The built-in solver for a group of smooth blocks: extragradient with backtracking, and with the penalty inside the prox,
/// which makes it converge linearly. With G the gradient over the penalty (negated for y), c the center and t the step:
/// <code>
/// trial = prox((w - t G(w) + t c) / (1 + t)),    w = prox((w - t G(trial) + t c) / (1 + t))
/// </code>
/// Gradients are taken inside the local sets only. Groups use separate parts of every buffer, so they may run at once.
/// </summary>
internal sealed class IterativeBlocks<T>(SeparableCoupling<T> coupling, LocalSets<T> xSets, LocalSets<T> ySets, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxRounds = 200;
    private const double MaxStep = 1e4;

    // The step times the local Lipschitz constant: what is aimed at, and the most that may stand.
    private const double Aim = 0.7, Limit = 0.9;

    // The error allowed, as a share of the distance moved. It vanishes as the outer iteration settles.
    private const double Accuracy = 0.02;

    private readonly Workspace _x = new(xSets, coupling.XDimension, 1), _y = new(ySets, coupling.YDimension, -1);

    /// <summary>Begins the solve of a group that is due, or goes on with a paused one.</summary>
    public BlockStage Solve(BlockGroup<T> group, BlockSide<T> xSide, BlockSide<T> ySide)
    {
        Half x = new(_x, group.X, xSide, context.Team), y = new(_y, group.Y, ySide, context.Team);
        bool isBroken = false;
        if (group.Stage == BlockStage.Due)
        {
            x.Point.CopyTo(x.Start);
            y.Point.CopyTo(y.Start);
            isBroken = !TryGradients(group, x.Point, y.Point, x.Gradient, y.Gradient);
        }

        double rounding = 4 * Precision.Epsilon<T>() * double.Hypot(x.Size, y.Size);
        for (int first = group.Rounds; group.Rounds < MaxRounds && !isBroken; group.Rounds++)
        {
            if (group.Rounds > first && context.MustPause())
            {
                return BlockStage.Paused;
            }

            double step = group.Step;
            x.ProxStep(x.Gradient, step, x.Trial);
            y.ProxStep(y.Gradient, step, y.Trial);
            double move = double.Hypot(x.Move, y.Move);
            if (!double.IsFinite(move) || !TryGradients(group, x.Trial, y.Trial, x.TrialGradient, y.TrialGradient))
            {
                // A gradient may be infinite on a boundary, so only a trial that cannot be shortened is a failure.
                (group.Step, isBroken) = (0.1 * step, !(move > rounding));
                continue;
            }

            // The subproblem is 1-strongly monotone in this metric, so its residual at the trial bounds the trial's error.
            double change = double.Hypot(x.GradientChange, y.GradientChange);
            bool isLost = move <= rounding;
            group.Step = Math.Min(MaxStep, step * (isLost ? 2 : Math.Clamp(Aim * move / (step * change), 0.1, 2)));
            if (isLost || (move / step) + change <= Accuracy * double.Hypot(x.Travelled, y.Travelled))
            {
                x.TakeTrial();
                y.TakeTrial();
                return BlockStage.Solved;
            }

            if (step * change <= Limit * move)
            {
                x.ProxStep(x.TrialGradient, step, x.Point);
                y.ProxStep(y.TrialGradient, step, y.Point);
                if (!TryGradients(group, x.Point, y.Point, x.Gradient, y.Gradient))
                {
                    x.TakeTrial();
                    y.TakeTrial();
                    TryGradients(group, x.Point, y.Point, x.Gradient, y.Gradient);
                }
            }
        }

        if (isBroken)
        {
            x.Point.Fill(T.NaN);
            y.Point.Fill(T.NaN);
        }

        return BlockStage.Unsolved;
    }

    /// <summary>False if a gradient is not finite.</summary>
    private bool TryGradients(BlockGroup<T> group, ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradientX, Span<T> gradientY)
    {
        coupling.BlockGradients(group.Blocks, x, y, gradientX, gradientY);
        group.Gradients++;
        return double.IsFinite(Reduction.Sum<T>(gradientX, context.Team) + Reduction.Sum<T>(gradientY, context.Team));
    }

    private sealed record Workspace(LocalSets<T> Sets, int Length, int Sign)
    {
        public Buffer<T> Start { get; } = new(Length);

        public Buffer<T> Trial { get; } = new(Length);

        public Buffer<T> Gradient { get; } = new(Length);

        public Buffer<T> TrialGradient { get; } = new(Length);
    }

    /// <summary>One player's vectors for one group. Lengths are measured in the metric of the penalty.</summary>
    private readonly ref struct Half
    {
        private readonly Workspace _workspace;
        private readonly LocalSets<T>.Run _run;
        private readonly BlockSide<T> _side;
        private readonly WorkerTeam? _team;
        private readonly double _root;

        public Half(Workspace workspace, LocalSets<T>.Run run, BlockSide<T> side, WorkerTeam? team)
        {
            (_workspace, _run, _team, _root) = (workspace, run, team, Math.Sqrt(side.Penalty.ToDouble()));
            _side = side;
        }

        public Span<T> Point => _side.Point;

        public Span<T> Start => _workspace.Start[_run.Entries];

        public Span<T> Trial => _workspace.Trial[_run.Entries];

        public Span<T> Gradient => _workspace.Gradient[_run.Entries];

        public Span<T> TrialGradient => _workspace.TrialGradient[_run.Entries];

        public double Size => _root * Reduction.Norm<T>(Start, _team);

        public double Move => _root * Reduction.Distance<T>(Trial, Point, _team);

        public double Travelled => _root * Reduction.Distance<T>(Trial, Start, _team);

        public double GradientChange => Reduction.Distance<T>(TrialGradient, Gradient, _team) / _root;

        public void TakeTrial() => Trial.CopyTo(Point);

        public void ProxStep(ReadOnlySpan<T> gradient, double step, Span<T> result)
        {
            T share = (step / (1 + step)).To<T>(), length = share / _side.Penalty;
            Elementwise.Combine(T.One - share, Point, share, _side.Center, _workspace.Sign > 0 ? -length : length, gradient, result, _team);
            _workspace.Sets.Prox(_run, result, length, _team);
        }
    }
}
