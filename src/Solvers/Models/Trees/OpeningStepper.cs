namespace HpcSaddle.Solvers;

/// <summary>The default for a tree: a cold run opens with a few rounds of regret matching, and PDHG is prepared only if they fail.</summary>
internal sealed class OpeningStepper<T>(SequenceForm<T> form, SolveContext context) : RelayStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // About what setting PDHG up costs.
    private const int MostRounds = 32;

    private readonly RegretStepper<T> _regret = new(form, context);
    private readonly PdhgStepper<T> _pdhg = new(new ProgramForm<T>(form.Program, context), context);
    private readonly Buffer<T> _start = new(form.Program.Columns + form.Program.Rows, zeroed: false);
    private Changes _newToPdhg;
    private Turn _turn;

    private enum Turn
    {
        Regret,
        StartingPdhg,
        Pdhg,
    }

    public override bool HasWorkToShare => _pdhg.HasWorkToShare;

    protected override Stepper<T> Running => _turn == Turn.Regret ? _regret : _pdhg;

    protected override bool IsTurnOver => _turn == Turn.Regret && _regret.Rounds >= MostRounds;

    public override void Prepare(Changes changes)
    {
        _newToPdhg |= changes;

        // A game that the opening ended last time has not needed PDHG yet.
        _turn = (_newToPdhg & Changes.Cold) != 0 && !form.Stakes.IsWidened ? Turn.Regret : Turn.Pdhg;
        if (_turn == Turn.Pdhg)
        {
            TryPreparePdhg();
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        z.CopyTo(_start);
        Running.Start(z);
    }

    public override void Resume()
    {
        if (_turn == Turn.StartingPdhg && TryPreparePdhg())
        {
            _pdhg.Start(_start);
            _turn = Turn.Pdhg;
        }

        Running.Resume();
    }

    protected override void HandOver()
    {
        _turn = Turn.StartingPdhg;
        Resume();
    }

    /// <summary>False if the token may have cut that short.</summary>
    private bool TryPreparePdhg()
    {
        if (form.TryPoseProgram(context.Cancellation))
        {
            _pdhg.Prepare(_newToPdhg);
        }

        _newToPdhg = context.Cancellation.IsCancellationRequested ? _newToPdhg : Changes.None;
        return !context.Cancellation.IsCancellationRequested;
    }
}
