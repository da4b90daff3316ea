namespace HpcSaddle.Solvers;

/// <summary>
/// Rockafellar's proximal point method, with step s:
/// <code>
/// z+ solves  0 in F(v) + dR(v) + (v - z) / s          average z+
/// </code>
/// Extragradient steps solve for z+, until their residual is a twentieth of |v - z| / s. An iteration therefore takes many
/// gradients; compare <see cref="SolveResult.GradientCalls"/>.
/// </summary>
public sealed class ProximalPointMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "proximal-point";

    /// <inheritdoc/>
    public override string Description => "The implicit step that extragradient approximates, solved by an inner iteration.";

    /// <summary>The step s. By default it is a few times the inverse of the local Lipschitz constant.</summary>
    public double? StepSize
    {
        get;
        init
        {
            Guard.Positive(value ?? 1, nameof(StepSize));
            field = value;
        }
    }

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new ProximalPointStepper<T>(problem, context, StepSize);
}

internal sealed class ProximalPointStepper<T>(SaddleProblem<T> problem, SolveContext context, double? fixedStep)
    : ExtragradientStepper<T>(problem, context, new StepGeometry<T>(problem, context))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double InnerStepsPerStep = 4, RelativeError = 0.05;

    // The relative test cannot be met at rounding level, and an iteration must end.
    private const int MaxInnerSteps = 200;

    private readonly Buffer<T> _center = new(problem.Length), _previous = new(problem.Length), _offset = new(problem.Length);

    // The s of the iteration under way, or 0, and its inner steps so far.
    private double _step;
    private int _innerSteps;

    public override int CheckInterval => 4;

    public override void Step(bool observed)
    {
        if (_step == 0)
        {
            _step = fixedStep ?? (InnerStepsPerStep * StepSize);
            _innerSteps = 0;
            Z.CopyTo(_center);
            Evaluate(Z, Field);
        }

        do
        {
            Z.CopyTo(_previous);
            double innerStep = Advance();
            if (innerStep == 0)
            {
                return;
            }

            if (++_innerSteps == MaxInnerSteps
                || Geometry.Distance(Half, _previous) / innerStep <= RelativeError * Geometry.Distance(Z, _center) / _step)
            {
                Accumulate(Z, _step);
                _step = 0;
            }
        }
        while (_step > 0 && !Context.MustPause());
    }

    protected override void BeginEpoch(Epoch epoch)
    {
        _step = 0;
        Z.CopyTo(_center);
        base.BeginEpoch(epoch);
    }

    protected override void Evaluate(ReadOnlySpan<T> z, Span<T> result)
    {
        base.Evaluate(z, result);
        Elementwise.Combine(T.One, z, -T.One, _center, _offset.Span, Context.Team);
        Elementwise.Combine(T.One, result, (_step > 0 ? 1 / _step : 0).To<T>(), _offset.Span, result, Context.Team);
    }
}
