namespace HpcSaddle.Solvers;

/// <summary>Runs a method that is quick on easy data, and gives its point to a sturdier one if it has not finished in time.</summary>
internal sealed class HandOverStepper<T>(CoordinateStepper<T> quick, Stepper<T> sturdy, int quickRounds) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool _handedOver;

    public override int CheckInterval => Running.CheckInterval;

    public override RestartRule? Restarts => null;

    public override (double Now, double AtEpochStart)? OwnError => Running.OwnError;

    public override double CertificateCost => Running.CertificateCost;

    private Stepper<T> Running => _handedOver ? sturdy : quick;

    public override void Prepare(Changes changes)
    {
        quick.Prepare(changes);
        sturdy.Prepare(changes);
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        _handedOver = false;
        quick.Start(z);
    }

    public override void Step(bool observed)
    {
        if (!_handedOver && quick.Rounds == quickRounds)
        {
            sturdy.Start(quick.Current());
            _handedOver = true;
        }

        Running.Step(observed);
    }

    public override ReadOnlySpan<T> Current() => Running.Current();
}
