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
    private PrimalWeight _weight;
    private long _epochSteps, _steps;
    private double _error, _firstError;

    public override int CheckInterval => (int)Math.Clamp(_steps / Tune.CheckDiv, Tune.CheckMin, Tune.CheckMax);

    public override RestartRule? Restarts => new RestartRule(Tune.Suff, Tune.Nec);

    public override double CertificateCost => form.CertificateCost;

    public override void Prepare(Changes changes)
    {
        form.Prepare(changes);
        if ((changes & Changes.Cold) != 0 || !_weight.IsWorthKeeping)
        {
            _weight = default;
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        form.Load(z);
        _weight.Begin(form.NaturalWeight);
        form.SetWeight(_weight.Value);
        _epochSteps = _steps = 0;
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(bool observed)
    {
        form.Step(((_epochSteps + 1.0) / (_epochSteps + 2.0)).To<T>(), observed || _epochSteps == 0);
        context.OperatorProducts += 2;
        _steps++;
        if (_epochSteps++ == 0)
        {
            _firstError = form.FixedPointError();
        }
    }

    public override (double Now, double AtEpochStart)? OwnError => (_error = form.FixedPointError(), _firstError);

    public override bool NeedsRestart => form.IsOutdated(_error, _steps);

    public override ReadOnlySpan<T> Current() => form.Proposal();

    public override ReadOnlySpan<T> Drift() => form.Drift();

    public override void Restart(bool fromAverage)
    {
        _weight.Update(form.Restart(_steps));
        form.SetWeight(_weight.Value);
        _epochSteps = 0;
    }
}
