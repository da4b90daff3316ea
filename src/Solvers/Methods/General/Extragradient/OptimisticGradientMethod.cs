namespace HpcSaddle.Solvers;

/// <summary>
/// Optimistic gradient descent-ascent, in Malitsky and Tam's forward-reflected-backward form, which allows any prox and a
/// step that varies. With s the step before t:
/// <code>
/// z+ = prox_t(z - t F(z) - s (F(z) - F(z-)))          average z+
/// t is cut until  t |F(z+) - F(z)|  is below  |z+ - z| / 2
/// </code>
/// </summary>
public sealed class OptimisticGradientMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "optimistic-gradient";

    /// <inheritdoc/>
    public override string Description => "Optimistic gradient descent-ascent: one gradient an iteration.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) =>
        new OptimisticGradientStepper<T>(problem, context);
}

internal sealed class OptimisticGradientStepper<T>(SaddleProblem<T> problem, SolveContext context)
    : LineSearchStepper<T>(problem, context, new StepGeometry<T>(problem, context), limit: 0.49)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // z - s (F(z) - F(z-)), which all trials of an iteration share.
    private readonly Buffer<T> _reflected = new(problem.Length);

    public override void Step(bool observed)
    {
        if (Advance() is > 0 and var step)
        {
            Accumulate(Z, step);
            Elementwise.Combine(T.One, Field, -T.One, NextField, _reflected.Span, Context.Team);
            Elementwise.Combine(T.One, Z, -step.To<T>(), _reflected, _reflected.Span, Context.Team);
        }
    }

    protected override void BeginEpoch(Epoch epoch)
    {
        base.BeginEpoch(epoch);
        Z.CopyTo(_reflected);
    }

    protected override double Trial(double step)
    {
        Geometry.Step(_reflected, Field, step, Next);
        if (!TryEvaluate(Next, NextField))
        {
            // The reflection does not shrink with the step, and may alone be what leaves the region where F is finite.
            Z.CopyTo(_reflected);
            return double.NaN;
        }

        double change = step * Reduction.Distance<T>(NextField, Field, Context.Team);
        return change == 0 ? 0 : change / Geometry.Distance(Next, Z);
    }
}
