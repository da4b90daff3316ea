namespace HpcSaddle.Solvers;

/// <summary>The certificate of a general problem: the KKT residual |z - prox_R(z - F(z))| of <see cref="SaddleOperator{T}"/>.</summary>
internal sealed class ResidualCertifier<T>(SaddleProblem<T> problem, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleOperator<T> _operator = new(problem, context);
    private readonly NonsmoothResidual<T>? _nonsmooth = NonsmoothResidual<T>.For(problem, context);
    private readonly Buffer<T> _moved = new(problem.Length);

    public override void MoveIntoDomain(Span<T> z)
    {
        _operator.X.MoveIntoDomain(z[problem.X]);
        _operator.Y.MoveIntoDomain(z[problem.Y]);
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        _operator.Evaluate(z, _moved);
        if (!double.IsFinite(Reduction.MaxNorm<T>(_moved, context.Team)))
        {
            return Certificate.NotANumber;
        }

        _operator.ProxStep(z, _moved, StepSizes.Uniform(1), _moved);
        double excess = _nonsmooth?.Mend(z, _moved) ?? 0;
        double stationarity = excess + Reduction.Distance(z[problem.Variables], _moved[problem.Variables], context.Team);
        double violation = Reduction.Distance(z[problem.Multipliers], _moved[problem.Multipliers], context.Team);

        // A gradient below the last digit of z leaves no trace in z - F(z), so that much always counts against the point.
        double unseen = 0.5 * Precision.Epsilon<T>() * Reduction.Norm(z, context.Team);
        double objective = _operator.Objective(z);
        double error = double.IsNaN(objective) ? double.NaN : double.Hypot(stationarity, violation) + unseen;
        return new(objective, Gap: double.NaN, violation, stationarity, error);
    }
}
