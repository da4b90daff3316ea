namespace HpcSaddle.Solvers;

/// <summary>
/// The certificate of a general problem: the KKT residual |z - prox_R(z - F(z))| of <see cref="SaddleOperator{T}"/>, and the
/// <see cref="RelativeResidual{T}"/>.
/// </summary>
internal sealed class ResidualCertifier<T>(SaddleProblem<T> problem, SolveContext context, SaddleShare<T>? share = null) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A nudge of up to this many epsilons is about twice as many times the size of a typical rounding error.
    private const double Nudge = 4;
    private const int Probes = 3;

    // No method brings either residual reliably below so many times its rounding.
    private const double OutOfReach = 16;

    private readonly Spread _spread = context.Over(problem);
    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly RelativeResidual<T> _relative = new(problem, context);
    private readonly DustSweeper<T> _sweeper = new(problem, context);
    private readonly InteriorStart<T>? _start = problem.IsAffine ? null : new(problem, context);
    private readonly DualityGap<T> _gap = new(problem, context);
    private readonly KinkMixture<T>? _kinks = problem.Coupling.IsSmoothInY ? null : new(problem, context);
    private readonly Buffer<T> _field = new(problem.Length), _moved = new(problem.Length), _ones = new(problem.Length);
    private readonly Buffer<T> _nudged = new(problem.Length), _shaken = new(problem.Length), _scratch = new(problem.Length + problem.Costs.ScratchLength);

    // Whether the last point had a residual within the tolerance, or was that near a kink at 0.
    private bool _isNear;
    private double _dataSize;

    public SaddleRayFinder<T>? Rays { get; } = SaddleRayFinder<T>.For(problem, context);

    public override bool HoldsAnswer => false;

    private bool IsUnitFree => context.Options.Test != OptimalityTest.Norms;

    public override void BeginRun()
    {
        share?.RequireSameData();
        _ones.Span.Fill(T.One);
        _kinks?.Forget();
        _sweeper.BeginRun();
        Rays?.BeginRun();
        if (IsUnitFree)
        {
            _relative.BeginRun();
            _dataSize = SizeAtOrigin();
        }
    }

    public override void MoveIntoDomain(Span<T> z)
    {
        _operator.X.MoveIntoDomain(z[problem.X]);
        _operator.Y.MoveIntoDomain(z[problem.Y]);
        _start?.Move(z);
    }

    public override Finding FindRay(ReadOnlySpan<T> z, in Certificate certificate, IDrifting<T> method, long iterations) =>
        Rays?.Find(z, certificate, method, iterations) ?? default;

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        _operator.Evaluate(z, _field);
        double objective = IsFinite(_field) ? _operator.Objective(z) : double.NaN;
        if (double.IsNaN(objective))
        {
            return Certificate.NotANumber;
        }

        double gap = _gap.At(z, _field);
        if (IsUnitFree)
        {
            _relative.Weigh(z, _field);
        }

        (double excess, double excessShare) = MixAtKinks(z);
        Step(z, _field, _moved);
        double stationarity = excess + _spread.Distance(z[problem.Variables], _moved[problem.Variables], context.Team);
        double violation = Reduction.Distance(z[problem.Multipliers], _moved[problem.Multipliers], context.Team);
        (double variables, double multipliers, double length) = IsUnitFree ? _relative.Measure(z, _field, objective) : default;
        double unitFree = Math.Max(variables + excessShare, multipliers), tolerance = context.Options.Tolerance;

        // A gradient below the last digit of z leaves no trace in z - F(z), so that much always counts against the point.
        double unseen = 0.5 * Precision.Epsilon<T>() * _spread.Norm(z, context.Team), residual = double.Hypot(stationarity, violation);
        bool mayPass = IsUnitFree ? unitFree <= tolerance : residual + unseen <= tolerance;
        double rounding = mayPass && _kinks is null && problem.Coupling is not BlockTermCoupling<T> ? Rounding(z) : 0;
        double norms = double.Hypot(residual, rounding) + unseen;

        // The rounding of an iterate that runs away along a ray excuses nothing, and comes to rival the data.
        bool isWaived = IsUnitFree && mayPass && norms > tolerance && !context.HoldsScales && norms <= Math.Sqrt(tolerance) * _dataSize
            && (norms <= OutOfReach * (rounding + unseen) || unitFree <= OutOfReach * Precision.Epsilon<T>());
        double error = double.IsNaN(norms) ? norms : isWaived ? unitFree : context.Options.ErrorOf(norms, unitFree);

        // The plain forms are there to show their rates, which are those of the residual.
        error = !context.Options.Restarts && context.Options.Test == OptimalityTest.Both && !isWaived && norms > tolerance ? norms : error;
        _isNear = residual <= Math.Max(tolerance, OutOfReach * unseen)
            || (_kinks is not null && Reduction.Norm(z[problem.Y], context.Team) <= tolerance);
        return new(objective, gap, violation, stationarity, error)
        {
            Violation = context.Options.ErrorOf(violation, multipliers),
            Merit = IsUnitFree && _kinks is null ? length : error,
        };
    }

    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations) =>
        IsUnitFree && _sweeper.IsDue(z, iterations, _isNear) ? _sweeper.Sweep(z, _operator, this) : default;

    /// <summary>Gives the mixture's e, and that as a share of what y's terms are worth.</summary>
    private (double Excess, double Share) MixAtKinks(ReadOnlySpan<T> z)
    {
        if (_kinks is null)
        {
            return default;
        }

        (double size, double slope) = IsUnitFree ? _relative.Means(problem.Y) : (1, 1);
        (size, slope) = double.IsNormal((size / slope).To<T>().ToDouble()) ? (size, slope) : (1, 1);
        double excess = _kinks.Mix(z, _field[problem.Y], size, slope, mayPause: !_sweeper.Owns(z));
        return (excess, excess / (size * slope * problem.Maximizer.Dimension));
    }

    /// <summary>The size of the data, which no iterate inflates.</summary>
    private double SizeAtOrigin()
    {
        _nudged.Span.Clear();
        MoveIntoDomain(_nudged);
        _operator.Evaluate(_nudged, _field);
        if (!IsFinite(_field))
        {
            return 0;
        }

        Step(_nudged, _field, _moved);
        return _spread.Norm<T>(_field, context.Team) + _spread.Norm<T>(_moved, context.Team);
    }

    private bool IsFinite(ReadOnlySpan<T> field) => _spread.IsFinite(field, context.Team);

    /// <summary>result = prox_R(z - F).</summary>
    private void Step(ReadOnlySpan<T> z, ReadOnlySpan<T> field, Span<T> result)
    {
        Elementwise.Combine(T.One, z, -T.One, field, result, context.Team);
        BlockTermCoupling<T>.ProxEach(problem, z[problem.Y], _ones, result, _scratch, context.Team);
    }

    /// <summary>
    /// Estimates the part of the residual that rounding in F may hide, as when Ax and b are both large. Callbacks offer no
    /// higher precision, so this nudges the last digits of z and of F and watches the prox. A large gradient that only presses
    /// against a bound moves nothing, and costs nothing.
    /// </summary>
    private double Rounding(ReadOnlySpan<T> z)
    {
        var stream = new RandomStream(0);
        double largest = 0;
        for (int probe = 0; probe < Probes; probe++)
        {
            Shake(z, ref stream, _nudged);
            problem.Minimizer.Function.Project(_nudged[problem.X], _scratch, context.Team);
            problem.Maximizer.Function.Project(_nudged[problem.Y], _scratch, context.Team);
            _operator.Evaluate(_nudged, _shaken);
            Shake(_shaken, ref stream, _nudged);
            if (IsFinite(_nudged))
            {
                Step(z, _nudged, _nudged);
                largest = Math.Max(largest, _spread.Distance<T>(_nudged, _moved, context.Team));
            }
        }

        return largest / (2 * Nudge);
    }

    private void Shake(ReadOnlySpan<T> vector, ref RandomStream stream, Span<T> result)
    {
        _spread.Draw(ref stream, result);
        Elementwise.Step(vector, (Nudge * Precision.Epsilon<T>()).To<T>(), vector, result, result, context.Team);
    }
}
