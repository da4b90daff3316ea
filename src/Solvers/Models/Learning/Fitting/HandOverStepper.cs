namespace HpcSaddle.Solvers;

/// <summary>Runs a method that is quick on easy data, and gives its point to a sturdier one if it has not finished in time.</summary>
internal sealed class HandOverStepper<T>(CoordinateStepper<T> quick, Stepper<T> sturdy, int quickRounds) : RelayStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private bool _handedOver;

    protected override Stepper<T> Running => _handedOver ? sturdy : quick;

    protected override bool IsTurnOver => !_handedOver && quick.Rounds == quickRounds;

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

    protected override void HandOver()
    {
        sturdy.Start(quick.Current());
        _handedOver = true;
    }
}
