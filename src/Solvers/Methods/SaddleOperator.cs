namespace HpcSaddle.Solvers;

/// <summary>
/// A problem as the monotone inclusion 0 in F(z) + dR(z). With multipliers p for Ax - a in C and q for By - b in D:
/// <code>
/// F(z) = ( grad_x coupling + grad smooth(x) + A'p,  -grad_y coupling + grad smooth(y) + B'q,  a - Ax,  b - By )
/// R(z) = blocks(x) + blocks(y) + support of C at p + support of D at q
/// </code>
/// It owns scratch, so each user has its own. Every call is counted in the context. Among processes it gives this one's
/// entries of the whole F, whose coupling is the sum of theirs.
/// </summary>
internal sealed class SaddleOperator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleProblem<T> _problem;
    private readonly SolveContext _context;
    private readonly Buffer<T> _term;

    public SaddleOperator(SaddleProblem<T> problem, SolveContext context)
    {
        (_problem, _context) = (problem, context);
        _term = new(problem.Variables.End.Value);
        X = new(problem.Minimizer, context, context.Over(Split.X));
        Y = new(problem.Maximizer, context, context.Over(Split.Y));
        Spread = context.Over(problem);
    }

    public PlayerOperator<T> X { get; }

    public PlayerOperator<T> Y { get; }

    /// <summary>Where the entries of z lie.</summary>
    public Spread Spread { get; }

    /// <summary>result = F(z).</summary>
    public void Evaluate(ReadOnlySpan<T> z, Span<T> result)
    {
        SaddleProblem<T> p = _problem;
        Gradients(z[p.X], z[p.Y], result[p.X], result[p.Y]);
        X.AddTransposed(z[p.XMultipliers], result[p.X], _term);
        Y.AddTransposed(z[p.YMultipliers], result[p.Y], _term);
        X.Slack(z[p.X], result[p.XMultipliers]);
        Y.Slack(z[p.Y], result[p.YMultipliers]);
    }

    /// <summary>The x and y parts of F without the multipliers' terms: each player moves against its own.</summary>
    public void Gradients(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> forX, Span<T> forY)
    {
        if (_problem.Bilinear is not null)
        {
            GradientX(x, y, forX);
            GradientY(x, y, forY);
            return;
        }

        _problem.Coupling.Gradients(x, y, forX, forY);
        _problem.Coupling.Faults?.Watch(nameof(GradientY), forY, x, y);
        _problem.Coupling.Faults?.Watch(nameof(GradientX), forX, x, y);
        _context.GradientCalls += 2;
        _context.Against(Split.X).Sum(forX);
        _context.Against(Split.Y).Sum(forY);
        Elementwise.Scale(-T.One, forY, forY, _context.Team);
        X.AddSmoothGradient(x, forX, _term);
        Y.AddSmoothGradient(y, forY, _term);
    }

    /// <summary>The first result of <see cref="Gradients"/>.</summary>
    public void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> result)
    {
        if (_problem.Bilinear is { } matrix)
        {
            _context.MultiplyTransposed(matrix, y, result);
        }
        else
        {
            _problem.Coupling.GradientX(x, y, result);
            _problem.Coupling.Faults?.Watch(nameof(GradientX), result, x, y);
            _context.GradientCalls++;
        }

        _context.Against(Split.X).Sum(result);
        X.AddSmoothGradient(x, result, _term);
    }

    /// <summary>The second result of <see cref="Gradients"/>.</summary>
    public void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> result)
    {
        if (_problem.Bilinear is { } matrix)
        {
            _context.Multiply(matrix, x, result);
        }
        else
        {
            _problem.Coupling.GradientY(x, y, result);
            _problem.Coupling.Faults?.Watch(nameof(GradientY), result, x, y);
            _context.GradientCalls++;
        }

        _context.Against(Split.Y).Sum(result);
        Elementwise.Scale(-T.One, result, result, _context.Team);
        Y.AddSmoothGradient(y, result, _term);
    }

    /// <summary>result = prox of R at (z - step direction), with a step for each part. The result may be either input.</summary>
    public void ProxStep(ReadOnlySpan<T> z, ReadOnlySpan<T> direction, in StepSizes steps, Span<T> result)
    {
        SaddleProblem<T> p = _problem;
        X.ProxStep(z[p.X], direction[p.X], steps.X, result[p.X]);
        Y.ProxStep(z[p.Y], direction[p.Y], steps.Y, result[p.Y]);
        X.MultiplierStep(z[p.XMultipliers], direction[p.XMultipliers], steps.XMultipliers, result[p.XMultipliers]);
        Y.MultiplierStep(z[p.YMultipliers], direction[p.YMultipliers], steps.YMultipliers, result[p.YMultipliers]);
    }

    /// <summary>The objective at the x and y of z, without the multipliers' terms.</summary>
    public double Objective(ReadOnlySpan<T> z)
    {
        ReadOnlySpan<T> x = z[_problem.X], y = z[_problem.Y];
        double coupling = _problem.Coupling.Value(x, y, _term);
        _problem.Coupling.Faults?.WatchValue(coupling, x, y);
        return Spread.Sum(X.Cost(x, _term) + coupling - Y.Cost(y, _term));
    }
}

/// <summary>A step for each part of z.</summary>
internal readonly record struct StepSizes(double X, double Y, double XMultipliers, double YMultipliers)
{
    public static StepSizes Uniform(double step) => new(step, step, step, step);
}
