namespace HpcSaddle.Solvers;

/// <summary>
/// Nesterov's accelerated gradient descent (Xie, Han and Zhang, Algorithm 1) on g(x) + max over y of (y'Kx - h(y)). The
/// maximum has the gradient K'y at the best reply y, with smoothness |K|^2 / my.
/// <code>
/// y  = the best reply to v
/// x+ = prox_{blocks / L}(v - (grad smooth(v) + K'y) / L),      L = Lx + |K|^2 / my
/// v  = x+ carried on by <see cref="AcceleratedDescent{T}"/>, for an unknown q of at least mx / L
/// </code>
/// </summary>
internal sealed class AgdStepper<T>(SaddleProblem<T> problem, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The best reply is a prox with an infinite step. One of this many times 1/my leaves only that fraction of the last
    // reply's error, and keeps the digits that a longer one would cancel in a prox written by Moreau's identity.
    private const double ReplyStep = 64;

    private readonly LinearOperator<T> _matrix = problem.Bilinear!;
    private readonly PlayerCost<T> _g = new(problem.Minimizer, context);
    private readonly PlayerOperator<T> _h = new(problem.Maximizer, context);
    private readonly NormEstimator<T> _estimator = new(problem.Maximizer.Dimension, problem.Minimizer.Dimension);
    private readonly Buffer<T> _z = new(problem.Length), _work = new(problem.Length);
    private readonly AcceleratedDescent<T> _descent = new(problem.Minimizer.Dimension, context);
    private double _norm, _replyModulus;

    public override RestartRule? Restarts => null;

    public override int CheckInterval => 16;

    public override void Prepare(Changes changes)
    {
        _g.Prepare(changes);
        _replyModulus = _matrix.Rows == 0 ? 1 : problem.Maximizer.Function.StrongConvexity;
        if ((changes & Changes.Operators) != 0)
        {
            _norm = context.Norm(_estimator, _matrix);
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        _descent.Begin(z[problem.X]);
        _g.Start(z[problem.X]);
    }

    public override void Step(bool observed)
    {
        WorkerTeam? team = context.Team;
        Span<T> x = _z[problem.X], y = _z[problem.Y], p = _work[problem.X], q = _work[problem.Y];
        double curvature = Math.Max(_norm * _norm / _replyModulus, 1e-3 * _g.GradientSmoothness);
        double step = curvature == 0 ? 1 : 1 / curvature;

        context.Multiply(_matrix, _descent.Ahead, q);
        Elementwise.Scale(-T.One, q, q, team);
        _h.ProxStep(y, q, ReplyStep / _replyModulus, y);
        context.MultiplyTransposed(_matrix, y, p);
        Elementwise.Combine(T.One, _descent.Ahead, -step.To<T>(), p, p, team);
        bool held = _g.GradientStep(_descent.Ahead, p, step, x);
        double root = Math.Sqrt(_g.SureModulus / (_g.Smoothness + (1 / step)));
        _descent.BuildUp(x, root, afresh: !held || (context.Options.Restarts && _descent.Overshot(x)));
    }

    public override ReadOnlySpan<T> Current() => _z;
}
