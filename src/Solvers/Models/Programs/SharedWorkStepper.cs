namespace HpcSaddle.Solvers;

/// <summary>
/// The default for a program: PDHG and the interior-point method, sharing counted work. The second's cost is known beforehand
/// and the first's is not. So a cheap factor goes first, and otherwise PDHG gets a share of that cost, which bounds the loss
/// whichever was the better choice. PDHG takes over again if the interior-point method gives up.
/// </summary>
internal sealed class SharedWorkStepper<T>(PdhgStepper<T> pdhg, InteriorPointStepper<T> interior, SolveContext context, int length, bool isLinear)
    : RelayStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Some tens of milliseconds. PDHG seldom beats that by much, and on small programs it often takes far longer.
    private const double Cheap = 1.2e8;

    private readonly T[] _start = GC.AllocateUninitializedArray<T>(length);
    private readonly Method _pdhgMethod = new PdhgMethod(), _interiorMethod = new InteriorPointMethod();

    // Each is prepared only when its turn comes.
    private Changes _newToPdhg, _newToInterior;
    private Turn _turn;

    private enum Turn
    {
        PdhgFirst,
        Interior,
        StartingPdhg,
        PdhgLast,
    }

    public override Method Method => _turn == Turn.Interior ? _interiorMethod : _pdhgMethod;

    public override bool HasWorkToShare => pdhg.HasWorkToShare || interior.HasWorkToShare;

    public override bool SharpensCheaply => FirstTurn == Turn.Interior;

    protected override Stepper<T> Running => _turn == Turn.Interior ? interior : pdhg;

    protected override bool IsTurnOver => _turn switch
    {
        Turn.PdhgFirst => pdhg.WorkDone >= (isLinear ? 0.75 : 0.25) * interior.ExpectedWork,
        Turn.Interior => interior.HasGivenUp,
        _ => false,
    };

    private Turn FirstTurn => interior.ExpectedWork <= Cheap + (isLinear ? 0 : 3000 * pdhg.WholeStepWork) ? Turn.Interior : Turn.PdhgFirst;

    /// <summary>PDHG alone, if the factor is seen to cost too much.</summary>
    public static Stepper<T> Create(ProgramData<T> data, SolveContext context)
    {
        var pdhg = new PdhgStepper<T>(new ProgramForm<T>(data, context), context);

        // The analysis may cost about a twentieth of a typical PDHG run on an LP. On a QP, PDHG is weaker and gets less rope.
        bool isLinear = data.Hessian is null;
        double analysis = (isLinear ? 1 : 10) * (1e7 + (60 * pdhg.WholeStepWork));
        var limits = new LdlLimits(long.MaxValue, MultiplyAdds: 1e8 + ((isLinear ? 3e4 : 3e5) * pdhg.WholeStepWork), (long)analysis);
        if (InteriorPointStepper<T>.TryCreate(data, context, limits) is not { } interior)
        {
            return pdhg;
        }

        var shared = new SharedWorkStepper<T>(pdhg, interior, context, data.Columns + data.Rows, isLinear);
        shared._turn = shared.FirstTurn;
        return shared;
    }

    public override void Prepare(Changes changes)
    {
        _newToPdhg |= changes;
        _newToInterior |= changes;
        _turn = FirstTurn;
        PrepareRunning();
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        z.CopyTo(_start);
        Running.Start(z);
    }

    public override void Resume()
    {
        if (_turn == Turn.StartingPdhg && PrepareRunning())
        {
            pdhg.Start(_start);
            _turn = Turn.PdhgLast;
        }

        Running.Resume();
    }

    protected override void HandOver()
    {
        if (_turn == Turn.PdhgFirst)
        {
            _turn = Turn.Interior;
            PrepareRunning();
            interior.StartCold(pdhg.Current());
        }
        else if (FirstTurn == Turn.PdhgFirst && !interior.IsNear)
        {
            _turn = Turn.PdhgLast;
        }
        else
        {
            (interior.IsNear ? interior.Current() : _start).CopyTo(_start);
            _turn = Turn.StartingPdhg;
            Resume();
        }
    }

    /// <summary>False if the token may have cut that short.</summary>
    private bool PrepareRunning()
    {
        ref Changes changes = ref _turn == Turn.Interior ? ref _newToInterior : ref _newToPdhg;
        Running.Prepare(changes);
        changes = context.Cancellation.IsCancellationRequested ? changes : Changes.None;
        return !context.Cancellation.IsCancellationRequested;
    }
}
