namespace HpcSaddle.Solvers;

/// <summary>Looks among the iterates for a direction that passes the <see cref="FarkasTest{T}"/>.</summary>
internal sealed class SaddleRayFinder<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Spread _spread = context.Over(problem);
    private readonly FarkasTest<T> _test = new(problem, context);
    private readonly Sensitivity<T> _sensitivity = new(problem, context, probes: 4);
    private readonly RayJudge<T> _judge = new(4 * Precision.Epsilon<T>() * FarkasTest<T>.Reach, Math.Max(1e-11, Precision.Epsilon<T>()));
    private readonly Buffer<T> _previous = new(problem.Length), _move = new(problem.Length), _ray = new(problem.Length);
    private double _lastResidual;
    private bool _isPrepared, _hasDescent;

    /// <summary>The proof, with largest entry 1, once there is one.</summary>
    public ReadOnlySpan<T> Ray => _ray;

    /// <summary>Null if no direction could be judged.</summary>
    public static SaddleRayFinder<T>? For(SaddleProblem<T> problem, SolveContext context) =>
        problem.HasConstraints || problem.IsAffine ? new(problem, context) : null;

    public void BeginRun()
    {
        _judge.Reset();
        _isPrepared = _hasDescent = false;
    }

    /// <inheritdoc cref="Certifier{T}.FindRay"/>
    public Finding Find(ReadOnlySpan<T> z, in Certificate certificate, IDrifting<T> method, long iterations)
    {
        // A search is short and cannot be resumed, so no token may cut its probes.
        Budget budget = context.Budget;
        context.Budget = Budget.Until(default);

        // Far along a ray, the residual is lost in the last digits of z.
        double residual = certificate.PrimalResidual + certificate.DualResidual
            + (Precision.Epsilon<T>() * _spread.Norm(z, context.Team));
        SolveStatus status = ProvesInfeasible(z, residual, method, iterations) ? SolveStatus.Infeasible
            : _hasDescent && _test.IsFeasible(z, Parts.Y | Parts.P | Parts.Q) ? SolveStatus.Unbounded
            : SolveStatus.NotSolved;
        context.Budget = budget;

        // The method cannot drop the objective, so only steps that are held still keep the iterate short enough to become feasible.
        return new(status, _hasDescent ? double.PositiveInfinity : _judge.Evidence, _hasDescent);
    }

    private bool ProvesInfeasible(ReadOnlySpan<T> z, double residual, IDrifting<T> method, long iterations)
    {
        if (iterations == 0)
        {
            Remember(z, residual);
        }

        if (!_judge.IsDue(iterations, method))
        {
            return false;
        }

        // Without a solution the residual levels off, so a run that is converging pays nothing.
        _judge.Evidence = 0;
        if (residual > 0.1 * _lastResidual && FindAny(z, method.Drift()))
        {
            return true;
        }

        Remember(z, residual);
        _judge.Postpone(iterations);
        return false;
    }

    private void Remember(ReadOnlySpan<T> z, double residual)
    {
        z.CopyTo(_previous);
        _lastResidual = residual;
    }

    /// <summary>Whether a ray proves the problem infeasible. A ray of descent is only noted.</summary>
    private bool FindAny(ReadOnlySpan<T> z, ReadOnlySpan<T> drift)
    {
        if (!_isPrepared)
        {
            _sensitivity.Equilibrate(_move);
            _test.Prepare(_sensitivity.Even);
            _isPrepared = true;
        }

        _test.Look(z);
        Elementwise.Combine(T.One, z, -T.One, _previous, _move.Span, context.Team);
        if ((problem.Minimizer.MultiplierCount > 0 && Find(Parts.P, z, drift))
            || (problem.Maximizer.MultiplierCount > 0 && Find(Parts.Q, z, drift))
            || (MayRunAway(problem.Maximizer) && Find(Parts.Y | Parts.P, z, drift)))
        {
            return true;
        }

        _hasDescent = _hasDescent || (MayRunAway(problem.Minimizer) && Find(Parts.X | Parts.Q, z, drift));
        return false;
    }

    private bool MayRunAway(Player<T> player) =>
        problem.IsAffine && _spread.Any(player.Function is { Dimension: > 0, CanMinimizeLinear: false })
        && _spread.Any(player.Function is { Dimension: > 0, StrongConvexity: not > 0 });

    private bool Find(Parts parts, ReadOnlySpan<T> z, ReadOnlySpan<T> drift) =>
        (_spread.Any(!drift.IsEmpty) && (Proves(drift, parts, z, RayJudge<T>.Dust) || Proves(drift, parts, z)))
        || Proves(_move, parts, z, RayJudge<T>.Dust) || Proves(_move, parts, z) || Proves(z, parts, z);

    private bool Proves(ReadOnlySpan<T> candidate, Parts parts, ReadOnlySpan<T> z, double dust = 0)
    {
        bool proves = _judge.IsProof(_test.Weigh(candidate, parts, dust, z, _sensitivity));
        if (proves)
        {
            // Dividing leaves the largest entry at exactly 1.
            _ray.Span.Fill(_spread.MaxNorm<T>(_test.Ray, context.Team).To<T>());
            Elementwise.Divide<T>(_test.Ray, _ray, _ray, context.Team);
        }

        return proves;
    }
}
