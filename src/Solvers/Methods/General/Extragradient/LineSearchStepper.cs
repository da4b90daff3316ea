namespace HpcSaddle.Solvers;

/// <summary>
/// A method on the operator F of <see cref="SaddleOperator{T}"/> whose step comes from backtracking. A trial that meets
/// something not finite is shortened like any other, so a gradient may overflow, or be infinite on a boundary.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="context">The solver's context.</param>
/// <param name="geometry">The metric of the steps.</param>
/// <param name="limit">The largest load of <see cref="StepControl"/>.</param>
internal abstract class LineSearchStepper<T>(SaddleProblem<T> problem, SolveContext context, StepGeometry<T> geometry, double limit)
    : AveragingStepper<T>(problem, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _next = new(problem.Length);
    private Buffer<T> _field = new(problem.Length), _nextField = new(problem.Length);
    private StepControl _control = new(1, limit);
    private Trials _trials;
    private bool _broken;
    private long _iterations;

    public override bool NeedsRestart => Geometry.IsOutgrownBy(_control.Size);

    protected StepGeometry<T> Geometry { get; } = geometry;

    /// <summary>Where the entries of z lie.</summary>
    protected Spread Spread { get; } = geometry.Operator.Spread;

    /// <summary>The step that the next trial will take.</summary>
    protected double StepSize => _control.Size;

    /// <summary>F at the iterate.</summary>
    protected Span<T> Field => _field;

    /// <summary>Where a trial puts its end.</summary>
    protected Span<T> Next => _next;

    /// <summary>Where a trial puts F at its end. Once the trial stands, it holds F at the iterate before.</summary>
    protected Span<T> NextField => _nextField;

    public override void Prepare(Changes changes)
    {
        Geometry.Prepare(changes);
        if ((changes & Changes.Cold) != 0 || _broken)
        {
            _control = new(1, limit);
        }
    }

    protected override bool TryGetReady() => Geometry.TryGetReady(Z);

    protected override void BeginEpoch(Epoch epoch)
    {
        _iterations = epoch == Epoch.First ? 0 : _iterations;
        _trials = default;

        // A step that will be held must not begin at the edge of stability.
        double caution = epoch == Epoch.First && Context.FollowsRay ? 0.5 : 1;
        _control = new(caution * Geometry.BeginEpoch(epoch, Z, _control.Size), limit);
        _broken = !TryEvaluate(Z, Field);
    }

    protected override void Rebalance(ReadOnlySpan<T> z) => Geometry.EndEpoch(z, _iterations);

    /// <summary>result = F(z).</summary>
    protected virtual void Evaluate(ReadOnlySpan<T> z, Span<T> result) => Geometry.Operator.Evaluate(z, result);

    /// <summary>Fills <see cref="Next"/> and gives the load. If that is within the limit, it fills <see cref="NextField"/> too.</summary>
    protected abstract double Trial(double step);

    /// <summary>Whether every point of the last trial is within rounding of the iterate.</summary>
    protected virtual bool StandsStill() => IsAtIterate(Next);

    /// <summary>The variables are also tested alone, since large multipliers would hide their moves.</summary>
    protected bool IsAtIterate(ReadOnlySpan<T> point) =>
        StepControl.IsRounding(point, Z, Context.Team, Spread)
        && StepControl.IsRounding(point[Problem.Variables], Z[Problem.Variables], Context.Team, Spread);

    /// <summary>Evaluates F, unless the point is not finite. False if either is not.</summary>
    protected bool TryEvaluate(ReadOnlySpan<T> z, Span<T> result)
    {
        if (!IsFinite(z))
        {
            return false;
        }

        Evaluate(z, result);
        return IsFinite(result);
    }

    /// <summary>Moves to the end of the first trial that stands, and gives its step. Gives 0 at a pause, or if the run is over.</summary>
    protected double Advance()
    {
        while (_trials.AreLeft && !_broken)
        {
            double step = _control.Size, load = Trial(step);
            if (Context.IsPaused)
            {
                return 0;
            }

            _trials.WereBlocked |= double.IsNaN(load);
            bool stuck = (_trials.WereBlocked || load > limit) && !double.IsNaN(load) && StandsStill();
            if (stuck && _trials.WereBlocked)
            {
                // The iterate has crept up to a region where F is not finite, and cannot move on.
                break;
            }

            if (load <= limit || (stuck && TryEvaluate(Next, NextField)))
            {
                // Along a ray the drift hides an unstable step from the load, and the wobble would keep the ray from being exact.
                if (load <= limit && Context.RayEvidence < 100 && (load > 1e-3 || !Overshoots(step)))
                {
                    _control.Adapt(load);
                }

                Next.CopyTo(Z);
                (_field, _nextField) = (_nextField, _field);
                _trials = default;
                _iterations++;
                return step;
            }

            _control.Reject(load, _trials.Failures++);
            if (Context.MustPause())
            {
                return 0;
            }
        }

        _broken = true;
        Z.Fill(T.NaN);
        Accumulate(Z);
        return 0;
    }

    private bool IsFinite(ReadOnlySpan<T> vector) => Spread.All(double.IsFinite(Reduction.Sum(vector, Context.Team)));

    /// <summary>
    /// Whether the step already reaches far beyond a set that holds the iterate still. F then does not change, so nothing
    /// else would stop the step from growing until the projection lost all its digits.
    /// </summary>
    private bool Overshoots(double step) => step * Geometry.Reach(Next, Field) > 1e3;
}
