namespace HpcSaddle.Solvers;

/// <summary>Runs a method that is quick on easy data, and gives its point to a sturdier one if it has not finished in time.</summary>
internal sealed class HandOverStepper<T>(Stepper<T> quick, Stepper<T> sturdy, int quickIterations) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private long _iterations;

    public override int CheckInterval => Running.CheckInterval;

    public override RestartRule? Restarts => null;

    public override (double Now, double AtEpochStart)? OwnError => Running.OwnError;

    public override double CertificateCost => Running.CertificateCost;

    private Stepper<T> Running => _iterations > quickIterations ? sturdy : quick;

    public override void Prepare(Changes changes)
    {
        quick.Prepare(changes);
        sturdy.Prepare(changes);
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        _iterations = 0;
        quick.Start(z);
    }

    public override void Step(bool observed)
    {
        if (_iterations++ == quickIterations)
        {
            sturdy.Start(quick.Current());
        }

        Running.Step(observed);
    }

    public override ReadOnlySpan<T> Current() => Running.Current();
}
