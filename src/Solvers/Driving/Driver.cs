using System.Diagnostics;

namespace HpcSaddle.Solvers;

/// <summary>
/// The one solver loop: limits, checks, restarts, progress and statuses. Checks fall on iterations that the run alone
/// decides, and a pause only looks, so a paused run resumes with the bits of an unbroken one.
/// </summary>
internal sealed class Driver<T>(SaddleProblem<T> problem, Stepper<T> stepper, Certifier<T> certifier, SolveContext context, long createdAt)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Ledger<T> _ledger = new(problem.Length, certifier, context);
    private readonly Postmortem<T> _postmortem = new(problem, context);
    private Changes _unprepared = Changes.All | Changes.Cold;
    private Phase _phase;
    private SolveStatus _outcome;
    private long _iterations, _epochStart, _nextCheck, _nextCertificate, _lastCertificate;
    private double _errorAtEpochStart, _errorAtLastCheck;
    private StallWatch<T> _stall;
    private long _unbilledTicks, _callStart, _runTicks;

    // What a check that was paused already knows.
    private (double Now, double AtEpochStart)? _ownError;
    private Rating? _ofAverage;

    /// <summary>What the run does next. Work that pauses leaves the phase as it is, and so is asked for again.</summary>
    private enum Phase
    {
        New,
        JudgingStart,
        Preparing,
        BetweenSteps,
        InsideStep,
        Checking,
    }

    public ReadOnlySpan<T> Point => _ledger.Shown;

    public SolveResult Result { get; private set; } = SolveResult.None;

    /// <inheritdoc cref="Stepper{T}.Method"/>
    public Method? Method => stepper.Method;

    /// <inheritdoc cref="Solver{T}.Cause"/>
    public string? Cause => Result.Status == SolveStatus.NumericalError ? _postmortem.Explain(Result.Error, Options.Tolerance) : null;

    private SolverOptions Options => context.Options;

    /// <summary>The limit that paused some work, or <see cref="SolveStatus.NotSolved"/>.</summary>
    private SolveStatus Pause =>
        !context.IsPaused ? SolveStatus.NotSolved
        : context.Cancellation.IsCancellationRequested ? SolveStatus.Cancelled
        : SolveStatus.TimeLimit;

    /// <summary>Charges the time since the solver's creation began to the first call.</summary>
    public void EndSetUp() => _unbilledTicks = Stopwatch.GetTimestamp() - createdAt;

    /// <inheritdoc cref="Ledger{T}.Draft"/>
    public Span<T> Draft() => _ledger.Draft();

    /// <summary>Ends the present run, and gives the next one's starting point for editing.</summary>
    public Span<T> BeginRun(Changes changes)
    {
        // What a method learnt on a problem without a solution would only mislead it.
        bool wasMisled = context.SeeksFeasibility || _outcome is not (SolveStatus.NotSolved or SolveStatus.Optimal);
        _unprepared |= changes | (wasMisled ? Changes.Cold | Changes.Vectors : Changes.None);
        _phase = Phase.New;
        _outcome = SolveStatus.NotSolved;
        Result = SolveResult.None;
        _iterations = _runTicks = _lastCertificate = _nextCertificate = context.GradientCalls = context.OperatorProducts = 0;
        context.SeeksFeasibility = false;
        context.RayEvidence = 0;
        return _ledger.Shown;
    }

    public SolveResult Run(long iterations, TimeSpan time, CancellationToken cancellation)
    {
        // A process whose run stands elsewhere, or is to end elsewhere, is told so before it can wait for the others.
        context.Processes?.Meet((((((iterations * 1009) + _iterations) * 1009) + (long)_phase) * 1009) + (long)_unprepared);
        if (_outcome != SolveStatus.NotSolved)
        {
            return Result;
        }

        _callStart = Stopwatch.GetTimestamp() - _unbilledTicks;
        _unbilledTicks = 0;
        context.Budget = new Budget(iterations, time, _callStart, cancellation).SharedBy(context.Processes);
        context.IsPaused = false;
        bool returned = false;
        try
        {
            context.Processes?.Meet();
            SolveStatus status = SolveStatus.NotSolved;
            while (status == SolveStatus.NotSolved)
            {
                status = _phase switch
                {
                    Phase.New or Phase.JudgingStart => JudgeStart(),
                    Phase.Preparing => Prepare(),
                    Phase.Checking => Check(),
                    _ => Iterate(),
                };
            }

            Result = Report(status);
            context.Processes?.Meet();
            _runTicks += Stopwatch.GetTimestamp() - _callStart;
            returned = true;
            return Result;
        }
        catch (Exception failure) when (context.Processes?.IsNews(failure) == true)
        {
            throw context.Processes.Share(failure);
        }
        finally
        {
            context.Budget = Budget.Until(default).SharedBy(context.Processes);
            if (!returned)
            {
                // A callback threw in mid-step, so the method's state cannot be trusted.
                BeginRun(Changes.All);
            }
        }
    }

    private SolveStatus JudgeStart()
    {
        if (_phase == Phase.New)
        {
            certifier.BeginRun();
            certifier.MoveIntoDomain(_ledger.Shown);
            context.Counts = default;
            _postmortem.BeginRun();
            _stall = new();
            _ownError = null;
            _ofAverage = null;
            _phase = Phase.JudgingStart;
        }

        _ledger.Keep(_ledger.Shown, _ledger.Rate(_ledger.Shown));
        _errorAtEpochStart = _ledger.Best.Certificate.Merit;

        // A warm start may pass the test and still lie some way along a flat valley, which one Newton step would put right.
        bool waits = stepper.SharpensCheaply && _ledger.Best.Error > Precision.Epsilon<T>() * 1e3 && _ledger.Best.Error <= Options.Tolerance
            && context.Budget.Exhausted != SolveStatus.IterationLimit;
        _outcome = context.IsPaused || waits ? SolveStatus.NotSolved : Judge(_ledger.Shown, _ledger.Best);
        _phase = context.IsPaused ? _phase : Phase.Preparing;
        return context.IsPaused ? Pause : _outcome;
    }

    /// <summary>Starts the method: at the run's start, or once more when only feasibility is left in question.</summary>
    private SolveStatus Prepare()
    {
        if (context.Budget.Exhausted is not SolveStatus.NotSolved and var limit)
        {
            return limit;
        }

        (long, long) counts = context.Counts;
        stepper.Prepare(_unprepared);
        if (context.Cancellation.IsCancellationRequested)
        {
            context.Counts = counts;
            return SolveStatus.Cancelled;
        }

        // Far out along a ray of descent, a violation is lost among the huge activities. So that search begins at the origin.
        if (context.SeeksFeasibility)
        {
            _ledger.Shown.Clear();
            certifier.MoveIntoDomain(_ledger.Shown);
        }

        stepper.Start(context.SeeksFeasibility ? _ledger.Shown : _ledger.BestPoint);
        _unprepared = Changes.None;
        _epochStart = _iterations;
        _errorAtLastCheck = double.PositiveInfinity;
        _nextCheck = _iterations + Math.Max(1, stepper.CheckInterval);
        _phase = Phase.BetweenSteps;
        return SolveStatus.NotSolved;
    }

    [MethodImpl(Compile.Hot)]
    private SolveStatus Iterate()
    {
        stepper.Resume();
        SolveStatus limit = context.Budget.Exhausted;
        while (limit == SolveStatus.NotSolved && _phase != Phase.Preparing)
        {
            limit = context.Budget.Spend();
            bool check = _iterations + 1 == _nextCheck;
            stepper.Step(observed: check || limit != SolveStatus.NotSolved);
            if (context.IsPaused)
            {
                _phase = Phase.InsideStep;
                return Pause;
            }

            _iterations++;
            _phase = Phase.BetweenSteps;
            if (check)
            {
                _ownError = stepper.OwnError;
                _phase = Phase.Checking;
                limit = Check() is not SolveStatus.NotSolved and var status ? status : limit;
            }
        }

        return limit;
    }

    private SolveStatus Check()
    {
        (double error, double atEpochStart) = _ownError ?? (double.NaN, _errorAtEpochStart);
        bool fromAverage = false, proceed = true;
        double cost = stepper.CertificateCost;
        bool isDue = (_iterations >= _nextCertificate && double.IsFinite(cost)) || !double.IsFinite(error);
        if (isDue || (!double.IsFinite(cost) && context.Everywhere.Any(Options.Progress is not null)))
        {
            // A certificate that only the callback wants may not end the run, or watching would change the answer.
            ReadOnlySpan<T> point = Candidate(out Rating rating, out fromAverage);
            _outcome = isDue && !context.IsPaused ? Judge(point, rating) : SolveStatus.NotSolved;
            if (!isDue && rating.Error > Options.Tolerance)
            {
                _ledger.KeepIfBetter(point, rating);
            }

            if (context.IsPaused || _outcome != SolveStatus.NotSolved)
            {
                return context.IsPaused ? Pause : _outcome;
            }

            _lastCertificate = _iterations;
            error = _ownError is null ? rating.Certificate.Merit : error;
            proceed = Notify(point, rating);

            // This spacing balances the certificates' cost against the iterations run past the tolerance.
            double remoteness = Math.Clamp(Math.Log10(rating.Error / Options.Tolerance), 1, 4);
            _nextCertificate = _iterations + (double.IsFinite(cost) ? (long)(remoteness * Math.Sqrt(cost * _iterations)) : 0);
        }

        _phase = _unprepared == Changes.None ? Phase.BetweenSteps : Phase.Preparing;
        if (_phase == Phase.BetweenSteps && Options.Restarts
            && (stepper.NeedsRestart || stepper.Restarts?.IsDue(error, atEpochStart, _errorAtLastCheck, _iterations - _epochStart, _iterations) == true))
        {
            stepper.Restart(fromAverage);
            _epochStart = _iterations;
            _errorAtEpochStart = error;
            error = double.PositiveInfinity;
        }

        _errorAtLastCheck = error;
        _nextCheck = _iterations + Math.Max(1, stepper.CheckInterval);
        return proceed && !context.Cancellation.IsCancellationRequested ? SolveStatus.NotSolved : SolveStatus.Cancelled;
    }

    /// <summary>Calls the progress callback, and says whether to go on. Showing a point is collective, so one watcher involves all.</summary>
    private bool Notify(ReadOnlySpan<T> point, in Rating rating)
    {
        if (!context.Everywhere.Any(Options.Progress is not null))
        {
            return true;
        }

        Result = Describe(SolveStatus.NotSolved, _ledger.Show(point, rating));
        return context.Everywhere.All(Options.Progress?.Invoke(Result) ?? true);
    }

    /// <summary>The better of the latest point and the average; in the plain form, the average.</summary>
    private ReadOnlySpan<T> Candidate(out Rating rating, out bool isAverage)
    {
        ReadOnlySpan<T> average = stepper.Average();
        isAverage = Exists(average);
        rating = _ofAverage ?? (isAverage ? _ledger.Rate(average) : new(Certificate.NotANumber, 0));
        if (isAverage && (!Options.Restarts || context.IsPaused))
        {
            return average;
        }

        ReadOnlySpan<T> current = stepper.Current();
        Rating ofCurrent = _ledger.Rate(current);
        _ofAverage = context.IsPaused && _phase == Phase.Checking ? rating : null;
        isAverage = context.SeeksFeasibility ? rating.Certificate.Violation < ofCurrent.Certificate.Violation
            : Math.Min(rating.Error, ofCurrent.Error) <= Options.Tolerance ? rating.Error < ofCurrent.Error
            : rating.Certificate.Merit < ofCurrent.Certificate.Merit;
        rating = isAverage ? rating : ofCurrent;
        return isAverage ? average : current;
    }

    /// <summary>An empty span stands for no point, but is also all that a process with an empty share may have of one.</summary>
    private bool Exists(ReadOnlySpan<T> point) => context.Everywhere.Any(!point.IsEmpty);

    /// <summary>Keeps a point if it is the best so far, and says whether the run has ended.</summary>
    private SolveStatus Judge(ReadOnlySpan<T> point, Rating rating)
    {
        _ledger.KeepIfBetter(point, rating);
        if (!(rating.Error > Options.Tolerance))
        {
            return double.IsNaN(rating.Error) && _postmortem.Ends(Failure.NotFinite) ? SolveStatus.NumericalError : SolveStatus.Optimal;
        }

        context.BestError = _ledger.Best.Error;
        (long, long) counts = context.Counts;
        Finding finding = certifier.FindRay(point, rating.Certificate, stepper, _iterations);
        context.RayEvidence = finding.Evidence;
        if (finding.Status == SolveStatus.Unbounded)
        {
            // A ray of descent is a proof only together with this point, which is feasible.
            _ledger.Keep(point, rating);
        }
        else if (finding.Descends && !context.SeeksFeasibility)
        {
            context.SeeksFeasibility = true;
            _unprepared |= Changes.Vectors | Changes.Cold;
        }
        else if (certifier.Polish(point, _iterations) is var polished && Exists(polished))
        {
            _ledger.KeepIfBetter(polished, _ledger.Rate(polished));
        }

        context.Counts = counts;
        _unprepared |= context.IsPaused ? Changes.None : certifier.Reconsider();
        return finding.Status != SolveStatus.NotSolved || context.IsPaused ? finding.Status
            : _ledger.Best.Error <= Options.Tolerance ? SolveStatus.Optimal
            : _postmortem.Ends(Stall(point)) ? SolveStatus.NumericalError
            : SolveStatus.NotSolved;
    }

    private Failure Stall(ReadOnlySpan<T> point)
    {
        double error = _ledger.Best.Error;
        bool standsStill = _ownError?.Now == 0;
        if (_phase == Phase.Checking && stepper.HasGivenUp)
        {
            return Failure.GaveUp;
        }

        if (_stall.HasStalled(error, _iterations, standsStill))
        {
            return standsStill || error <= Precision.RootEpsilon<T>() ? Failure.Rounding : Failure.LevelledOff;
        }

        // Only the growth of this length matters, so a replicated entry may count once for each process.
        double length = certifier.FindsRays ? 0 : context.Everywhere.Norm(Reduction.Norm(point, context.Team));
        return !_stall.IsHopeless(length, _iterations, Options) ? Failure.None
            : _stall.IsEscaping ? Failure.RanAway
            : Failure.LevelledOff;
    }

    /// <summary>
    /// Shows the best point, or in the plain form the latest average. A pause between checks also looks at the latest point,
    /// but the run never learns of it. A cancelled call does not wait for that.
    /// </summary>
    private SolveResult Report(SolveStatus status)
    {
        bool plain = !Options.Restarts;
        bool mayLook = _phase == Phase.BetweenSteps && !context.Cancellation.IsCancellationRequested;
        if (mayLook && _iterations > (plain ? 0 : Math.Max(_lastCertificate, _epochStart)))
        {
            ReadOnlySpan<T> point = Candidate(out Rating rating, out _);
            if (rating.Error < (plain ? double.PositiveInfinity : _ledger.Best.Error))
            {
                return Describe(status, _ledger.Show(point, rating));
            }
        }

        return Describe(status, _ledger.Show(_ledger.BestPoint, _ledger.Best));
    }

    private SolveResult Describe(SolveStatus status, in Certificate certificate) => new()
    {
        Status = status,
        Objective = certificate.Objective,
        Gap = certificate.Gap,
        PrimalResidual = certificate.PrimalResidual,
        DualResidual = certificate.DualResidual,
        Error = certificate.Error,
        Iterations = _iterations,
        GradientCalls = context.GradientCalls,
        OperatorProducts = context.OperatorProducts,
        Elapsed = Stopwatch.GetElapsedTime(_callStart - _runTicks),
    };
}
