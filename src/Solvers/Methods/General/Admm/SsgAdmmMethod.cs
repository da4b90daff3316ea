namespace HpcSaddle.Solvers;

/// <summary>
/// SSG-ADMM of Zhang, Wang, Hong and Zhang, for a coupling with kinks in y. Its error may fall as slowly as 1 / sqrt(iterations),
/// so give it a loose tolerance or a limit.
/// <code>
/// (x, p) = Prox-ADMM step against y, with proximal weight H          average x, p and that y
/// y      = prox(y + u / G),  u a supergradient at (x, y)
/// G      = sqrt(sum of |u|^2 so far) / (the farthest that y has been from its start)
/// </code>
/// This G is the running form of the paper's sqrt(T) l / D, and needs no horizon T, bound l or diameter D.
/// </summary>
public sealed class SsgAdmmMethod : AdmmMethod
{
    /// <inheritdoc/>
    public override string Name => "ssg-admm";

    /// <inheritdoc/>
    public override string Description => "ADMM on the minimizer's blocks, with a supergradient step for a maximizer whose payoff has kinks.";

    internal override Stepper<T> CreateStepper<T>(SaddleProblem<T> problem, SolveContext context) => new SsgAdmmStepper<T>(problem, context, this);
}

internal sealed class SsgAdmmStepper<T>(SaddleProblem<T> problem, SolveContext context, AdmmMethod settings)
    : AdmmStepper<T>(problem, context, settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double FirstReach = 1e-3;

    private readonly Buffer<T> _gradient = new(problem.Maximizer.Dimension), _start = new(problem.Maximizer.Dimension);
    private readonly Buffer<T> _tentative = new(problem.Maximizer.Dimension), _earlierStart = new(problem.Maximizer.Dimension);
    private double _reach, _gradientLengths;

    /// <summary>A certificate at a kink takes many supergradients, and progress is slow, so checks thin out.</summary>
    public override int CheckInterval => (int)Math.Clamp(Steps / 16, 64, 1 << 16);

    protected override void BeginEpoch(Epoch epoch)
    {
        base.BeginEpoch(epoch);
        ReadOnlySpan<T> y = Z[Problem.Y];
        double size = Balance.Y.Norm(y);
        _reach = Steps == 0 ? FirstReach * (1 + size) : Math.Max(_reach, Precision.Epsilon<T>() * (FirstReach + size));
        (Steps == 0 ? y : _start).CopyTo(_earlierStart);
        _gradientLengths = 0;
        y.CopyTo(_start);
    }

    /// <summary>Two epochs that went the same way, by more than a stride, show y still travelling. Otherwise it needs shorter steps.</summary>
    protected override void Rebalance(ReadOnlySpan<T> z)
    {
        ReadOnlySpan<T> y = z[Problem.Y];
        double move = Balance.Y.Distance(y, _start), stride = StepSize() * _gradientLengths / Math.Sqrt(EpochSteps);
        double before = Balance.Y.Distance(_start, _earlierStart), both = Balance.Y.Distance(y, _earlierStart);
        double agreement = ((both * both) - (move * move) - (before * before)) / (2 * move * before);
        _reach *= move <= stride || !(agreement > 0) ? 0.3 : agreement > 0.5 ? 3 : 1;
        base.Rebalance(z);
    }

    protected override double Trial()
    {
        Z[Problem.Y].CopyTo(Next[Problem.Y]);
        (double rise, double allowance, _) = MoveMinimizer();
        return Load(rise, allowance);
    }

    protected override bool MoveMaximizer()
    {
        Span<T> y = Z[Problem.Y];
        Operator.GradientY(Z[Problem.X], y, _gradient);
        _gradientLengths = double.Hypot(_gradientLengths, Context.Options.Restarts ? UsefulLength(y) : Balance.Y.DualNorm(_gradient));
        Balance.Y.Step(y, _gradient, StepSize(), y);
        _reach = Math.Max(_reach, Balance.Y.Distance(y, _start));
        return double.IsFinite(_reach);
    }

    /// <summary>The part of u that survives the prox. Counting all of it, as the plain form does, slows a y that rests against its set.</summary>
    private double UsefulLength(ReadOnlySpan<T> y)
    {
        double step = StepSize();
        Balance.Y.Step(y, _gradient, step, _tentative);
        return Balance.Y.Distance(_tentative, y) / step;
    }

    private double StepSize() => 1 / double.Hypot(Balance.YStiffness > 0 ? Balance.YStiffness : Balance.YWeight, _gradientLengths / _reach);
}
