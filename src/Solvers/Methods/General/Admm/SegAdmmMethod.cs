namespace HpcSaddle.Solvers;

/// <summary>
/// SEG-ADMM of Zhang, Wang, Hong and Zhang: an extragradient step for y around a Prox-ADMM step for x and its multipliers p.
/// <code>
/// yh     = prox(y + grad_y(x, y) / G)
/// (x, p) = Prox-ADMM step against yh, with proximal weight H
/// y      = prox(y + grad_y(x, yh) / G)                average x, yh, p
/// </code>
/// H and G start from local estimates and rise by backtracking.
/// </summary>
public sealed class SegAdmmMethod : AdmmMethod
{
    /// <inheritdoc/>
    public override string Name => "seg-admm";

    /// <inheritdoc/>
    public override string Description => "ADMM on the minimizer's blocks and constraints, with an extragradient step for the maximizer.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => Needs.Smoothness(problem) ?? base.Missing(problem);

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) => new SegAdmmStepper<T>(problem, context, this);
}

internal sealed class SegAdmmStepper<T>(SaddleProblem<T> problem, SolveContext context, AdmmMethod settings)
    : AdmmStepper<T>(problem, context, settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _gradient = new(problem.Maximizer.Dimension), _halfGradient = new(problem.Maximizer.Dimension);
    private readonly Buffer<T> _nextY = new(problem.Maximizer.Dimension);

    // G.
    private double _stiffnessY;
    private bool _blameX, _blameY;

    protected override void BeginEpoch(Epoch epoch)
    {
        base.BeginEpoch(epoch);
        _stiffnessY = Balance.YStiffness > 0 ? Balance.YStiffness / Margin : Balance.YWeight;
        Operator.GradientY(Z[Problem.X], Z[Problem.Y], _gradient);
    }

    protected override double Trial()
    {
        ReadOnlySpan<T> y = Z[Problem.Y];
        Span<T> half = Next[Problem.Y];
        Balance.Y.Step(y, _gradient, 1 / _stiffnessY, half);
        double first = Balance.Y.Distance(half, y);
        (_blameX, _blameY) = (true, true);
        (double rise, double allowance, double move) = double.IsFinite(first) ? MoveMinimizer() : (double.NaN, 0, 0);
        if (!double.IsFinite(rise))
        {
            return double.NaN;
        }

        Operator.GradientY(Next[Problem.X], half, _halfGradient);
        Balance.Y.Step(y, _halfGradient, 1 / _stiffnessY, _nextY);
        double second = Balance.Y.Distance(_nextY, half);
        double load = Load(
            rise + Secant.Dot<T>(_halfGradient, _gradient, half, _nextY, Context.Team),
            allowance + (0.5 * _stiffnessY * ((first * first) + (second * second))));

        // The proof needs only the joint test, but a stiff player fills that, and would hide the swings of a soft one.
        double loadX = 0.5 * Load(rise, allowance), loadY = 0.5 * Load(second, double.Hypot(first, Balance.Ratio * move));
        (_blameX, _blameY) = (loadX > Margin || !(loadY > Margin), loadY > Margin || !(loadX > Margin));
        return Math.Max(load, Math.Max(loadX, loadY));
    }

    protected override bool MoveMaximizer()
    {
        _nextY.Span.CopyTo(Z[Problem.Y]);
        Operator.GradientY(Z[Problem.X], _nextY, _gradient);
        return double.IsFinite(Reduction.Sum<T>(_gradient, Context.Team));
    }

    protected override void Stiffen(double factor)
    {
        if (_blameX)
        {
            base.Stiffen(factor);
        }

        _stiffnessY *= _blameY ? factor : 1;
    }
}
