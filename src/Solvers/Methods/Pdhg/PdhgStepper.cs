// For min_x max_y f(x) + y'Ax - g(y), with tau = eta / w, sigma = eta w, eta just under 1 / |A|, and k steps since z0:
//
//     xh = prox_{tau f}(x - tau A'y)
//     yh = prox_{sigma g}(y + sigma A(2 xh - x))
//     z  = (k+1)/(k+2) (2 zh - z) + z0/(k+2)
//
// Lu, Peng and Yang, "cuPDLPx: A Further Enhanced GPU-Based First-Order Solver for Linear Programming".
namespace HpcSaddle.Solvers;

internal sealed class PdhgStepper<T>(PdhgForm<T> form, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private double _weight;
    private (double Least, double Most) _weights;
    private long _epochSteps, _steps;
    private double _error, _firstError, _stepWork;
    private bool _isRestarting;

    /// <summary>A check costs half an iteration and may bring a restart, which matters most early on.</summary>
    public override int CheckInterval => _steps < 512 ? 16 : _steps < 2048 ? 32 : 64;

    public override RestartRule? Restarts => RestartRule.Halpern;

    public override double CertificateCost => form.CertificateCost;

    /// <summary>What an iteration on the whole problem costs, in entries of a sparse product.</summary>
    public double WholeStepWork => 200 + (0.6 * form.Work);

    /// <summary>What the run has cost so far, likewise.</summary>
    public double WorkDone { get; private set; }

    public override bool HasWorkToShare => form.Work >= 131072;

    public override void Prepare(Changes changes)
    {
        form.Prepare(changes);
        if ((changes & (Changes.Cold | Changes.Operators)) != 0)
        {
            _weight = 0;
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        form.Load(z);
        if (_weight == 0)
        {
            (_weight, double reach) = form.FirstWeight();
            _weights = (_weight / reach, _weight * reach);
        }

        form.SetWeight(_weight);
        (_epochSteps, _steps, _isRestarting) = (0, 0, false);
        (WorkDone, _stepWork) = (0, WholeStepWork);
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(bool observed)
    {
        form.Step(((_epochSteps + 1.0) / (_epochSteps + 2.0)).To<T>(), observed || _epochSteps == 0);
        context.OperatorProducts += 2;
        WorkDone += _stepWork;
        _steps++;
        if (_epochSteps++ == 0)
        {
            _firstError = form.FixedPointError();
        }
    }

    public override (double Now, double AtEpochStart)? OwnError => (_error = form.FixedPointError(), _firstError);

    public override bool NeedsRestart => form.IsOutdated(_error, _steps) || (form.RestartsOnRise && _error > _firstError);

    public override ReadOnlySpan<T> Current() => form.Current();

    public override ReadOnlySpan<T> Drift() => form.Drift();

    public override void Restart(bool fromAverage)
    {
        form.BeginRestart(_steps);
        (_epochSteps, _isRestarting) = (0, true);
        Resume();
    }

    public override void Resume()
    {
        if (_isRestarting && form.TryFinishRestart(out double ratio))
        {
            ratio = context.FollowsRay ? double.NaN : ratio;
            _weight = Math.Clamp(Weight.Follow(_weight, ratio, gain: 0.75, largestChange: 100, blindChange: 10), _weights.Least, _weights.Most);
            form.SetWeight(_weight);
            _stepWork = WholeStepWork / form.Saving;
            _isRestarting = false;
        }
    }
}
