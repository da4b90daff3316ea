namespace HpcSaddle.Solvers;

/// <summary>
/// Nesterov's accelerated gradient descent (Xie, Han and Zhang, Algorithm 1) on g(x) + max over y of (y'Kx - h(y)). The
/// maximum has the gradient K'y at the best reply y, with smoothness |K|^2 / my.
/// <code>
/// y  = the best reply to v
/// x+ = prox_{blocks / L}(v - (grad smooth(v) + K'y) / L),      L = Lx + |K|^2 / my
/// v  = x+ + min(k / (k + 3), (1 - sqrt q) / (1 + sqrt q)) (x+ - x),      q = mx / L
/// k  = 0 when (v - x+)'(x+ - x) > 0, which finds the momentum for an unknown mx (O'Donoghue and Candes)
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
    private readonly Buffer<T> _ahead = new(problem.Minimizer.Dimension), _last = new(problem.Minimizer.Dimension);
    private double _norm, _replyModulus;
    private long _run;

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
        z[problem.X].CopyTo(_ahead);
        _g.Start(_ahead);
        _run = 0;
    }

    public override void Step(bool observed)
    {
        WorkerTeam? team = context.Team;
        Span<T> x = _z[problem.X], y = _z[problem.Y], p = _work[problem.X], q = _work[problem.Y];
        double curvature = Math.Max(_norm * _norm / _replyModulus, 1e-3 * _g.GradientSmoothness);
        double step = curvature == 0 ? 1 : 1 / curvature;

        context.Multiply(_matrix, _ahead, q);
        Elementwise.Scale(-T.One, q, q, team);
        _h.ProxStep(y, q, ReplyStep / _replyModulus, y);
        context.MultiplyTransposed(_matrix, y, p);
        Elementwise.Combine(T.One, _ahead, -step.To<T>(), p, p, team);
        x.CopyTo(_last);
        bool held = _g.GradientStep(_ahead, p, step, x);

        Elementwise.Combine(T.One, _ahead, -T.One, x, _ahead, team);
        Elementwise.Combine(T.One, x, -T.One, _last, _last, team);
        bool overshot = context.Options.Restarts && Reduction.Dot<T>(_ahead, _last, team) > 0;
        _run = held && !overshot ? _run + 1 : 0;
        double root = Math.Sqrt(_g.SureModulus / (_g.Smoothness + (1 / step)));
        Elementwise.Combine(T.One, x, Math.Min(_run / (_run + 3.0), (1 - root) / (1 + root)).To<T>(), _last, _ahead, team);
    }

    public override ReadOnlySpan<T> Current() => _z;
}
