namespace HpcSaddle.Solvers;

/// <summary>
/// The two prox steps that EGMM, extragradient and Mirror-Prox share, each in its own geometry:
/// <code>
/// zh = prox_t(z - t F(z))
/// z+ = prox_t(z - t F(zh))                                         average zh, weighted by t
/// t is cut until  t (F(zh) - F(z))'(zh - z+)  is at most  limit |zh - z| |z+ - zh|
/// </code>
/// That inequality is all that the proof of convergence takes from a Lipschitz constant, and it ignores changes of F in
/// directions that the sets forbid.
/// </summary>
internal class ExtragradientStepper<T>(SaddleProblem<T> problem, SolveContext context, StepGeometry<T> geometry, double limit = 0.95)
    : LineSearchStepper<T>(problem, context, geometry, limit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _half = new(problem.Length), _halfField = new(problem.Length);
    private readonly double _limit = limit;

    // The direction of a second prox step that is under way.
    private Buffer<T>? _corrector;

    /// <summary>zh.</summary>
    protected ReadOnlySpan<T> Half => _half;

    /// <summary>F(zh).</summary>
    protected ReadOnlySpan<T> HalfField => _halfField;

    public override void Step(bool observed)
    {
        if (Advance() is > 0 and var step)
        {
            Accumulate(_half, step);
        }
    }

    protected override void BeginEpoch(Epoch epoch)
    {
        _corrector = null;
        base.BeginEpoch(epoch);
    }

    protected sealed override double Trial(double step)
    {
        if (_corrector is null)
        {
            Geometry.Step(Z, Field, step, _half);
            if (Context.IsPaused || !TryEvaluate(_half, _halfField))
            {
                return double.NaN;
            }

            _corrector = Corrector(step);
        }

        Geometry.Step(Z, _corrector.Value, step, Next);
        if (Context.IsPaused)
        {
            return double.NaN;
        }

        _corrector = null;
        double load = Load(step);
        return load > _limit || TryEvaluate(Next, NextField) ? load : double.NaN;
    }

    protected sealed override bool StandsStill() => IsAtIterate(_half) && base.StandsStill();

    /// <summary>The direction of the second prox step.</summary>
    protected virtual Buffer<T> Corrector(double step) => _halfField;

    /// <summary>The step times the Lipschitz constant that the trial met.</summary>
    protected virtual double Load(double step)
    {
        double change = step * Spread.Sum(Secant.Dot(
            Spread.Counted(HalfField), Spread.Counted<T>(Field), Spread.Counted(Half), Spread.Counted<T>(Next), Context.Team));
        return change <= 0 ? 0 : Geometry.Load(change, Z, _half, Next);
    }
}
