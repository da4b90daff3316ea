namespace HpcSaddle.Solvers;

/// <summary>The certificate of a general problem: the KKT residual |z - prox_R(z - F(z))| of <see cref="SaddleOperator{T}"/>.</summary>
internal sealed class ResidualCertifier<T>(SaddleProblem<T> problem, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A nudge of up to this many epsilons is about twice as many times the size of a typical rounding error.
    private const double Nudge = 4;
    private const int Probes = 3;

    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly NonsmoothResidual<T>? _nonsmooth = NonsmoothResidual<T>.For(problem, context);
    private readonly InteriorStart<T>? _start = problem.IsAffine ? null : new(problem, context);
    private readonly DualityGap<T> _gap = new(problem, context);
    private readonly Buffer<T> _moved = new(problem.Length), _nudged = new(problem.Length), _field = new(problem.Length), _noise = new(problem.Length);

    public SaddleRayFinder<T>? Rays { get; } = SaddleRayFinder<T>.For(problem, context);

    public override bool HoldsAnswer => false;

    public override void BeginRun()
    {
        _nonsmooth?.Forget();
        Rays?.BeginRun();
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
        _operator.Evaluate(z, _moved);
        double gap = _gap.At(z, _moved);
        if (!TryProx(z, _moved))
        {
            return Certificate.NotANumber;
        }

        double excess = _nonsmooth?.Mend(z, _moved) ?? 0;
        double stationarity = excess + Reduction.Distance(z[problem.Variables], _moved[problem.Variables], context.Team);
        double violation = Reduction.Distance(z[problem.Multipliers], _moved[problem.Multipliers], context.Team);

        // A gradient below the last digit of z leaves no trace in z - F(z), so that much always counts against the point.
        double unseen = 0.5 * Precision.Epsilon<T>() * Reduction.Norm(z, context.Team), residual = double.Hypot(stationarity, violation);
        if (residual + unseen <= context.Options.Tolerance && _nonsmooth is null)
        {
            residual = double.Hypot(residual, Rounding(z));
        }

        double objective = _operator.Objective(z);
        return new(objective, gap, violation, stationarity, double.IsNaN(objective) ? double.NaN : residual + unseen);
    }

    /// <summary>Replaces F by prox_R(z - F), unless it is not finite.</summary>
    private bool TryProx(ReadOnlySpan<T> z, Span<T> field)
    {
        if (!double.IsFinite(Reduction.MaxNorm<T>(field, context.Team)))
        {
            return false;
        }

        _operator.ProxStep(z, field, StepSizes.Uniform(1), field);
        return true;
    }

    /// <summary>
    /// Estimates the part of the residual that rounding in F may hide, as when Ax and b are both large. Callbacks offer no
    /// higher precision, so this nudges the last digits of z and of F and watches the prox. A large gradient that only presses
    /// against a bound moves nothing, and costs nothing.
    /// </summary>
    private double Rounding(ReadOnlySpan<T> z)
    {
        var stream = new RandomStream(0);
        double largest = 0, epsilon = Precision.Epsilon<T>();
        for (int probe = 0; probe < Probes; probe++)
        {
            // The prox with next to no step keeps the callbacks inside their domain.
            Shake(z, ref stream, _nudged);
            _operator.X.Player.Function.Apply(_nudged[problem.X], (epsilon * epsilon).To<T>(), _nudged[problem.X], _operator.X.Scratch, context.Team);
            _operator.Y.Player.Function.Apply(_nudged[problem.Y], (epsilon * epsilon).To<T>(), _nudged[problem.Y], _operator.Y.Scratch, context.Team);
            _operator.Evaluate(_nudged, _field);
            Shake(_field, ref stream, _field);
            largest = TryProx(z, _field) ? Math.Max(largest, Reduction.Distance<T>(_field, _moved, context.Team)) : largest;
        }

        return largest / (2 * Nudge);
    }

    private void Shake(ReadOnlySpan<T> vector, ref RandomStream stream, Span<T> result)
    {
        stream.Fill<T>(_noise);
        Elementwise.Multiply(vector, _noise, _noise.Span, context.Team);
        Elementwise.Combine(T.One, vector, (Nudge * Precision.Epsilon<T>()).To<T>(), _noise, result, context.Team);
    }
}
