namespace HpcSaddle.Solvers;

/// <summary>
/// Follows the <see cref="CentralPath"/>, and near its end tries the <see cref="ActiveSet"/> that it suggests. A warm start tries
/// its own active set first. A path that jams is followed by the elastic program's, which settles whether any point is feasible,
/// and then by one from further inside. A certificate is asked for only when a point or a ray is likely to pass.
/// </summary>
internal sealed class InteriorPointStepper<T> : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Patience = 15, MaxSteps = 400, MaxMisplaced = 10;

    // Only the first few finishes of a run get more than the plain polishes. By then the tolerance is beyond any rounding.
    private const int PlainPolishes = 2, MaxPolishes = 30, ThoroughFinishes = 4;

    private readonly ProgramData<T> _data;
    private readonly SolveContext _context;
    private readonly ScaledProgram _program;
    private readonly CentralPath _path;
    private readonly ActiveSet _set;
    private readonly T[] _point, _drift;
    private Attempt _attempt;
    private Task _task;
    private int _steps, _roundsLeft, _polishesLeft, _finishes;
    private double _nextFinish, _markedSize;
    private bool _isWorthCertifying;

    private InteriorPointStepper(ProgramData<T> data, KktSystem system, SolveContext context)
    {
        (_data, _context, _program) = (data, context, new(system, context));
        (_path, _set) = (new(_program, context), new(_program, context));
        (_point, _drift) = (GC.AllocateUninitializedArray<T>(_program.Length), GC.AllocateUninitializedArray<T>(_program.Length));
    }

    private enum Attempt
    {
        Plain,
        Elastic,
        Bold,
    }

    private enum Task
    {
        Resuming,
        Following,
        Finishing,
        Finished,
    }

    /// <summary>About what a run costs, in entries of a sparse product.</summary>
    public double ExpectedWork => 30 * (_program.System.FactorWork + (5 * _program.System.SolveWork) + (40.0 * _program.Length));

    /// <summary>Whether the latest point is near a solution, and so worth handing on.</summary>
    public bool IsNear => _attempt != Attempt.Elastic && _steps > 0 && _path.Error < 1e-6;

    public override int CheckInterval => 1;

    public override RestartRule? Restarts => null;

    public override (double Now, double AtEpochStart)? OwnError => _isWorthCertifying ? null : (1, 1);

    /// <summary>A short run has none but those it asks for, or an iterate might end it just before its exact finish.</summary>
    public override double CertificateCost => _program.System.FactorWork > 1e7 ? 0.1 : double.PositiveInfinity;

    public override bool HasWorkToShare => _program.System.FactorWork > 2e6;

    public override bool HasGivenUp => _attempt == Attempt.Bold && IsStuck;

    public override bool IsRunningAway => _isWorthCertifying && (_task == Task.Following || _attempt == Attempt.Elastic);

    private bool IsStuck => _task == Task.Following && _steps > 0 && (_path.IdleSteps > Patience || _steps > MaxSteps || !(_path.Error > 1e-40 && _path.Size < 1e60));

    /// <exception cref="ArgumentException">The factor would not fit.</exception>
    public static InteriorPointStepper<T> Create(ProgramData<T> data, SolveContext context) =>
        TryCreate(data, context, LdlLimits.None) ?? throw new ArgumentException(FormattableString.Invariant(
            $"interior-point needs a factor of more than the {context.Options.MaxFactorBytes} bytes allowed. Raise that limit, or use pdhg."));

    /// <summary>Null if the factor passes the limits or the options' memory.</summary>
    [MethodImpl(Compile.Hot)]
    public static InteriorPointStepper<T>? TryCreate(ProgramData<T> data, SolveContext context, LdlLimits limits)
    {
        bool[] isWeightless = new bool[data.Columns];
        for (int j = 0; j < isWeightless.Length; j++)
        {
            isWeightless[j] = T.IsInfinity(data.Lower[j]) && T.IsInfinity(data.Upper[j]) && (data.Curvatures.IsEmpty || data.Curvatures[j] == 0);
        }

        // The method's own vectors count too, and the longest array of them must be possible.
        long length = (long)data.Columns + data.Rows;
        limits = limits with { Bytes = 16 * length > Array.MaxLength ? 0 : context.Options.MaxFactorBytes - (480 * length) };
        KktSystem? system = KktSystem.TryCreate(data.MatrixCopy.Exact, data.HessianCopy?.Exact, isWeightless, limits, context.Cancellation);
        return system is null ? null : new(data, system, context);
    }

    public override void Prepare(Changes changes)
    {
        _program.Load(_data, changes);
        if ((changes & (Changes.Operators | Changes.Cold)) != 0 || _attempt != Attempt.Plain)
        {
            _set.Forget();
        }
    }

    /// <summary>Begins a run that takes no hint from z.</summary>
    public void StartCold(ReadOnlySpan<T> z)
    {
        z.CopyTo(_point);
        Begin(Attempt.Plain);
    }

    [MethodImpl(Compile.Hot)]
    public override void Start(ReadOnlySpan<T> z)
    {
        Span<double> start = _set.Point;
        bool isWarm = false;
        for (int i = 0; i < z.Length; i++)
        {
            start[i] = z[i].ToDouble() / _program.Units[i];
            isWarm |= start[i] != (i < _program.Columns ? double.MaxNative(_program.Lower[i], double.MinNative(_program.Upper[i], 0)) : 0);
        }

        z.CopyTo(_point);
        Begin(Attempt.Plain, isWarm ? start : default);

        // With equalities alone, the active set is known.
        _task = _path.HasBounds ? _task : Task.Resuming;
    }

    public override void Step(bool observed)
    {
        if (_task == Task.Finished && _polishesLeft-- > 0)
        {
            if (_attempt != Attempt.Elastic && _polishesLeft < MaxPolishes - PlainPolishes)
            {
                _set.Shrink();
            }

            _set.Polish(seed: _polishesLeft);
            return;
        }

        if (_attempt != Attempt.Bold && (IsStuck || (_task == Task.Finished && _attempt == Attempt.Elastic)))
        {
            _program.Load(_data, Changes.None, isElastic: _attempt == Attempt.Plain);
            Begin(_attempt + 1);
        }

        if (_task == Task.Resuming)
        {
            _set.ReadSides();
            BeginFinish(rounds: 6);
        }
        else if (_task != Task.Finishing)
        {
            Follow();
        }

        while (_task == Task.Finishing && _set.TryFinish())
        {
            EndRound();
        }
    }

    public override ReadOnlySpan<T> Current() =>
        _task == Task.Finished && double.IsFinite(_program.Largest(_set.Point).Larger) ? Unscale(_set.Point, _point)
        : _steps > 0 && _path.Size < 1e100 ? Unscale(_path.Point, _point)
        : _point;

    public override ReadOnlySpan<T> Drift() => _steps > 1 && _attempt != Attempt.Elastic ? Unscale(_path.Move, _drift) : default;

    private void Begin(Attempt attempt, ReadOnlySpan<double> hint = default)
    {
        _attempt = attempt;
        _finishes = attempt == Attempt.Plain ? 0 : _finishes;
        _task = hint.IsEmpty ? Task.Following : Task.Resuming;
        _path.Start(hint, boldness: attempt == Attempt.Bold ? 1e3 : 1);
        _steps = 0;
        _nextFinish = _program.IsLinear ? 1e-4 : 1e-2;
        _isWorthCertifying = false;
    }

    private void Follow()
    {
        _task = Task.Following;
        _set.Forget();
        if (!_path.TryStep())
        {
            return;
        }

        bool hasGrown = ++_steps > 1 && _path.Size > Math.Max(3 * _markedSize, 1e3), isJammed = _steps > 1 && _path.Length < 0.01;
        _markedSize = hasGrown || _steps == 1 ? _path.Size : _markedSize;
        bool isLastChance = _path.Error < 0.1 * _context.Options.Tolerance || IsStuck;
        _isWorthCertifying = isLastChance || hasGrown || isJammed;

        // With curvature a doubtful bound may go either way, or soon finds its side. In an LP it leaves the equations inconsistent.
        if (_path.Error < _nextFinish && (_path.GuessSides(_set.Sides) || !_program.IsLinear || isLastChance))
        {
            _nextFinish = 0.1 * _path.Error;
            _path.Point.CopyTo(_set.Point);
            BeginFinish(rounds: 3);
        }
    }

    private void BeginFinish(int rounds)
    {
        _set.Begin();
        (_task, _roundsLeft) = (Task.Finishing, rounds);
    }

    private void EndRound()
    {
        if (_set.IsConsistent && _set.Misplaced == 0)
        {
            _task = Task.Finished;
            _polishesLeft = _attempt == Attempt.Elastic || ++_finishes > ThoroughFinishes ? PlainPolishes : MaxPolishes;
            _isWorthCertifying = true;
        }
        else if (_set.IsConsistent && _set.Misplaced <= (_steps == 0 && !_program.IsLinear ? int.MaxValue : MaxMisplaced) && _roundsLeft > 1)
        {
            BeginFinish(_roundsLeft - 1);
        }
        else
        {
            _task = Task.Following;
        }
    }

    /// <summary>A point too large for float is cut off, since an infinite one would end the run.</summary>
    [MethodImpl(Compile.Hot)]
    private ReadOnlySpan<T> Unscale(ReadOnlySpan<double> scaled, Span<T> z)
    {
        double[] units = _program.Units;
        for (int i = 0; i < z.Length; i++)
        {
            z[i] = double.MinNative(double.MaxNative(scaled[i] * units[i], -Precision.Largest<T>()), Precision.Largest<T>()).To<T>();
        }

        return z;
    }
}
