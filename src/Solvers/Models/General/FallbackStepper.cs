namespace HpcSaddle.Solvers;

/// <summary>
/// A method that is fast where it works, followed for good by a sturdier one if it stops making progress. Epochs end when the
/// error has fallen enough, so a long one far from a solution shows that it has not.
/// </summary>
internal sealed class FallbackStepper<T>(Method fast, Method sturdy, long patience, SaddleProblem<T> problem, SolveContext context)
    : RelayStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Stepper<T> _fast = fast.CreateStepper(problem, context), _sturdy = sturdy.CreateStepper(problem, context);
    private readonly Buffer<T> _start = new(problem.Length);
    private long _epochSteps;
    private bool _hasFallenBack;

    public override Method Method => _hasFallenBack ? sturdy : fast;

    protected override Stepper<T> Running => _hasFallenBack ? _sturdy : _fast;

    protected override bool IsTurnOver => !_hasFallenBack && _epochSteps > patience && context.BestError > 1e-4 && !(context.RayEvidence > 1);

    /// <summary>A warm run stays with the method that ended the last one.</summary>
    public override void Prepare(Changes changes)
    {
        _hasFallenBack &= (changes & Changes.Cold) == 0;
        Running.Prepare(changes);
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        _epochSteps = 0;
        z.CopyTo(_start);
        Running.Start(z);
    }

    public override void Step(bool observed)
    {
        base.Step(observed);
        _epochSteps += context.IsPaused ? 0 : 1;
    }

    public override void Restart(bool fromAverage)
    {
        base.Restart(fromAverage);
        _epochSteps = 0;
    }

    public override void Resume() => Running.Resume();

    /// <summary>A method that has stalled may have gone far astray, so the next begins where the run did.</summary>
    protected override void HandOver()
    {
        _hasFallenBack = true;
        _sturdy.Prepare(Changes.All | Changes.Cold);
        _sturdy.Start(_start);
    }
}
