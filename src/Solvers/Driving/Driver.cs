using System.Diagnostics;

namespace HpcSaddle.Solvers;

/// <summary>
/// The one solver loop: limits, checks, restarts, progress and statuses. Checks fall on iterations that the run alone
/// decides, and a pause only looks, so a paused run resumes with the bits of an unbroken one.
/// </summary>
internal sealed class Driver<T>(int length, Stepper<T> stepper, Certifier<T> certifier, SolveContext context, long createdAt)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The best point at a check of this run, and the point that the caller sees, which is also the next run's start.
    private readonly Buffer<T> _best = new(length), _reported = new(length);
    private Certificate _bestCertificate;
    private bool _bestWasEvaluatedLast, _standsStill;

    private Changes _unprepared = Changes.All | Changes.Cold;
    private Phase _phase;
    private SolveStatus _outcome;
    private long _iterations, _epochStart, _nextCheck, _nextCertificate, _lastCertificate;
    private double _errorAtEpochStart, _errorAtLastCheck;
    private StallWatch<T> _stall;
    private long _unbilledTicks, _callStart, _runTicks;

    private enum Phase
    {
        New,
        Certified,
        Running,
    }

    public ReadOnlySpan<T> Point => _reported;

    public SolveResult Result { get; private set; } = SolveResult.None;

    /// <summary>Charges the time since the solver's creation began to the first call.</summary>
    public void EndSetUp() => _unbilledTicks = Stopwatch.GetTimestamp() - createdAt;

    /// <summary>Ends the present run, and gives the next one's starting point for editing.</summary>
    public Span<T> BeginRun(Changes changes)
    {
        // What a method learnt on a problem without a solution would only mislead it.
        _unprepared |= changes | (_outcome is SolveStatus.NotSolved or SolveStatus.Optimal ? Changes.None : Changes.Cold);
        (_phase, _outcome, _iterations, _runTicks, Result) = (Phase.New, SolveStatus.NotSolved, 0, 0, SolveResult.None);
        context.GradientCalls = context.OperatorProducts = 0;
        return _reported;
    }

    public SolveResult Run(long iterations, TimeSpan time, CancellationToken cancellation)
    {
        if (_outcome != SolveStatus.NotSolved)
        {
            return Result;
        }

        _callStart = Stopwatch.GetTimestamp() - _unbilledTicks;
        _unbilledTicks = 0;
        context.Cancellation = cancellation;
        var budget = new Budget(iterations, time, _callStart, cancellation);
        bool returned = false;
        try
        {
            SolveStatus status = Open(budget);
            Result = Report(status == SolveStatus.NotSolved ? Iterate(ref budget) : status);
            _runTicks += Stopwatch.GetTimestamp() - _callStart;
            returned = true;
            return Result;
        }
        finally
        {
            context.Cancellation = default;
            if (!returned)
            {
                // A callback threw in mid-step, so the method's state cannot be trusted.
                BeginRun(Changes.All);
            }
        }
    }

    /// <summary>Certifies the starting point and starts the method, as far as that has not been done.</summary>
    private SolveStatus Open(in Budget budget)
    {
        if (_phase == Phase.New)
        {
            certifier.MoveIntoDomain(_reported);
            _reported.Span.CopyTo(_best);
            _bestCertificate = Evaluate(_best);
            _bestWasEvaluatedLast = true;
            (_epochStart, _errorAtEpochStart, _errorAtLastCheck) = (0, _bestCertificate.Error, double.PositiveInfinity);
            (_lastCertificate, _nextCertificate, _stall, _standsStill, _phase) = (0, 0, new(), false, Phase.Certified);
            if ((_outcome = Judge(_reported, _bestCertificate, evaluatedLast: true)) != SolveStatus.NotSolved)
            {
                return _outcome;
            }
        }

        if (_phase == Phase.Certified && budget.Exhausted == SolveStatus.NotSolved)
        {
            long gradientCalls = context.GradientCalls, products = context.OperatorProducts;
            stepper.Prepare(_unprepared);
            if (context.Cancellation.IsCancellationRequested)
            {
                (context.GradientCalls, context.OperatorProducts) = (gradientCalls, products);
                return SolveStatus.Cancelled;
            }

            stepper.Start(_best);
            (_unprepared, _nextCheck, _phase) = (Changes.None, Math.Max(1, stepper.CheckInterval), Phase.Running);
        }

        if (_phase == Phase.Running)
        {
            stepper.Resume();
        }

        return budget.Exhausted;
    }

    [MethodImpl(Compile.Hot)]
    private SolveStatus Iterate(ref Budget budget)
    {
        while (true)
        {
            SolveStatus limit = budget.Spend();
            bool check = ++_iterations == _nextCheck;
            stepper.Step(observed: check || limit != SolveStatus.NotSolved);
            if (check && Check() is not SolveStatus.NotSolved and var status)
            {
                return status;
            }

            if (limit != SolveStatus.NotSolved)
            {
                return limit;
            }
        }
    }

    private SolveStatus Check()
    {
        (double Now, double AtEpochStart)? own = stepper.OwnError;
        (double error, double atEpochStart) = own ?? (double.NaN, _errorAtEpochStart);
        _standsStill = error == 0;
        bool fromAverage = false, proceed = true;
        if (_iterations >= _nextCertificate || !double.IsFinite(error))
        {
            ReadOnlySpan<T> point = Candidate(out Certificate certificate, out fromAverage, out bool evaluatedLast);
            _outcome = Judge(point, certificate, evaluatedLast);
            if (_outcome != SolveStatus.NotSolved)
            {
                return _outcome;
            }

            _lastCertificate = _iterations;
            error = own is null ? certificate.Error : error;
            proceed = context.Options.Progress?.Invoke(Describe(SolveStatus.NotSolved, certificate)) ?? true;

            // This spacing balances the certificates' cost against the iterations run past the tolerance.
            double remoteness = Math.Clamp(Math.Log10(certificate.Error / context.Options.Tolerance), 1, 4);
            _nextCertificate = _iterations + (long)(remoteness * Math.Sqrt(stepper.CertificateCost * _iterations));
        }

        if (context.Options.Restarts && stepper.Restarts is { } rule
            && (stepper.NeedsRestart || rule.IsDue(error, atEpochStart, _errorAtLastCheck, _iterations - _epochStart, _iterations)))
        {
            stepper.Restart(fromAverage);
            (_epochStart, _errorAtEpochStart, error) = (_iterations, error, double.PositiveInfinity);
        }

        _errorAtLastCheck = error;
        _nextCheck = _iterations + Math.Max(1, stepper.CheckInterval);
        return proceed && !context.Cancellation.IsCancellationRequested ? SolveStatus.NotSolved : SolveStatus.Cancelled;
    }

    /// <summary>The better of the latest point and the average; in the plain form, the average.</summary>
    private ReadOnlySpan<T> Candidate(out Certificate certificate, out bool isAverage, out bool evaluatedLast)
    {
        ReadOnlySpan<T> average = stepper.Average();
        certificate = average.IsEmpty ? Certificate.NotANumber : Evaluate(average);
        evaluatedLast = isAverage = !average.IsEmpty && !context.Options.Restarts;
        if (isAverage)
        {
            return average;
        }

        ReadOnlySpan<T> current = stepper.Current();
        Certificate ofCurrent = Evaluate(current);
        isAverage = certificate.Error < ofCurrent.Error;
        (certificate, evaluatedLast) = (isAverage ? certificate : ofCurrent, !isAverage);
        return isAverage ? average : current;
    }

    private Certificate Evaluate(ReadOnlySpan<T> point)
    {
        long gradientCalls = context.GradientCalls, products = context.OperatorProducts;
        _bestWasEvaluatedLast = false;
        Certificate certificate = double.IsFinite(Reduction.MaxNorm(point, context.Team)) ? certifier.Evaluate(point) : Certificate.NotANumber;
        (context.GradientCalls, context.OperatorProducts) = (gradientCalls, products);
        return certificate;
    }

    /// <summary>Keeps a point if it is the best so far, and says whether the run has ended.</summary>
    private SolveStatus Judge(ReadOnlySpan<T> point, Certificate certificate, bool evaluatedLast)
    {
        KeepIf(certificate.Error < _bestCertificate.Error, point, certificate, evaluatedLast);
        if (!(certificate.Error > context.Options.Tolerance))
        {
            return double.IsNaN(certificate.Error) ? SolveStatus.NumericalError : SolveStatus.Optimal;
        }

        if (certifier.FindRay(point, stepper, _iterations) is not SolveStatus.NotSolved and var proven)
        {
            // A ray of descent is a proof only together with this point, which is feasible.
            KeepIf(proven == SolveStatus.Unbounded, point, certificate, evaluatedLast);
            return proven;
        }

        if (certifier.Polish(point, _iterations) is { IsEmpty: false } polished)
        {
            certificate = Evaluate(polished);
            KeepIf(certificate.Error < _bestCertificate.Error, polished, certificate, evaluatedLast: true);
        }

        return _bestCertificate.Error <= context.Options.Tolerance ? SolveStatus.Optimal
            : HasStalled(point) ? SolveStatus.NumericalError
            : SolveStatus.NotSolved;
    }

    private bool HasStalled(ReadOnlySpan<T> point) =>
        _stall.HasStalled(_bestCertificate.Error, _iterations, _standsStill)
        || _stall.IsHopeless(certifier.FindsRays ? 0 : Reduction.Norm(point, context.Team), _iterations, context.Options);

    private void KeepIf(bool wanted, ReadOnlySpan<T> point, in Certificate certificate, bool evaluatedLast)
    {
        if (wanted)
        {
            point.CopyTo(_best);
            (_bestCertificate, _bestWasEvaluatedLast) = (certificate, evaluatedLast);
        }
    }

    /// <summary>
    /// Publishes the best point, or in the plain form the latest average. A pause between checks also looks at the latest
    /// point, but the run never learns of it. A cancelled call does not wait for that.
    /// </summary>
    private SolveResult Report(SolveStatus status)
    {
        bool plain = !context.Options.Restarts;
        bool mayLook = _outcome == SolveStatus.NotSolved && !context.Cancellation.IsCancellationRequested;
        if (mayLook && _iterations > (plain ? 0 : Math.Max(_lastCertificate, _epochStart)))
        {
            ReadOnlySpan<T> point = Candidate(out Certificate certificate, out _, out bool evaluatedLast);
            if (certificate.Error < (plain ? double.PositiveInfinity : _bestCertificate.Error))
            {
                point.CopyTo(_reported);
                return Describe(status, evaluatedLast ? certificate : Evaluate(_reported));
            }
        }

        _best.Span.CopyTo(_reported);
        if (!_bestWasEvaluatedLast)
        {
            Evaluate(_reported);
            _bestWasEvaluatedLast = true;
        }

        return Describe(status, _bestCertificate);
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
