namespace HpcSaddle.Solvers;

/// <summary>Methods that take turns in one run. A turn ends with a restart, so the driver decides when that happens too.</summary>
internal abstract class RelayStepper<T> : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public sealed override int CheckInterval => Running.CheckInterval;

    public sealed override RestartRule? Restarts => Running.Restarts;

    public sealed override (double Now, double AtEpochStart)? OwnError => Running.OwnError;

    public sealed override bool NeedsRestart => IsTurnOver || Running.NeedsRestart;

    public sealed override double CertificateCost => Running.CertificateCost;

    public sealed override bool IsRunningAway => Running.IsRunningAway;

    protected abstract Stepper<T> Running { get; }

    protected abstract bool IsTurnOver { get; }

    [MethodImpl(Compile.Hot)]
    public override void Step(bool observed) => Running.Step(observed);

    public sealed override ReadOnlySpan<T> Current() => Running.Current();

    public sealed override ReadOnlySpan<T> Average() => Running.Average();

    public sealed override ReadOnlySpan<T> Drift() => Running.Drift();

    public override void Restart(bool fromAverage)
    {
        if (IsTurnOver)
        {
            HandOver();
        }
        else
        {
            Running.Restart(fromAverage);
        }
    }

    protected abstract void HandOver();
}
