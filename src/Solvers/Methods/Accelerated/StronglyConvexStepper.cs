namespace HpcSaddle.Solvers;

/// <summary>
/// What the methods for min over x, max over y of g(x) + y'Kx - h(y) share when g and h are strongly convex. They converge
/// linearly at a rate that the constants predict, so instead of restarting they hold the run against that rate: a slow
/// stretch lets the moduli fall, and one with no progress at all tightens the inner solves.
/// </summary>
internal abstract class StronglyConvexStepper<T> : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly NormEstimator<T> _estimator;
    private readonly Catalyst<T>? _catalyst;
    private readonly Buffer<T> _z;
    private readonly bool _exact;
    private double _norm, _strictness, _residualSum, _lastMeanResidual;
    private long _sinceReview;

    protected StronglyConvexStepper(SaddleProblem<T> problem, SolveContext context, bool exact, bool catalyst)
    {
        (Problem, Context, Matrix, _exact) = (problem, context, problem.Bilinear!, exact);
        (G, H) = (new(problem.Minimizer, context, catalyst), new(problem.Maximizer, context, catalyst));
        (_estimator, _z) = (new(Matrix.Rows, Matrix.Columns), new(problem.Length));
        _catalyst = catalyst ? new(problem, G, H, context) : null;
    }

    /// <summary>The inner solve that an iteration has come to.</summary>
    protected enum Stage
    {
        None,
        Minimizer,
        Maximizer,
        System,
    }

    public sealed override RestartRule? Restarts => null;

    public sealed override int CheckInterval => (int)Math.Clamp(TimeConstant / 4, 2, 32);

    protected Stage Solving { get; set; }

    protected SaddleProblem<T> Problem { get; }

    protected SolveContext Context { get; }

    protected LinearOperator<T> Matrix { get; }

    protected PlayerCost<T> G { get; }

    protected PlayerCost<T> H { get; }

    /// <summary>The latest results of the two proxes.</summary>
    protected Span<T> Z => _z;

    /// <summary>An upper bound on |K| that is never so small as to give an infinite step.</summary>
    protected double Norm => Math.Max(_norm, 0.01 * Math.Sqrt(G.Modulus * H.Modulus));

    /// <summary>The iterations in which the error should fall by a factor of e.</summary>
    protected abstract double TimeConstant { get; }

    public override void Prepare(Changes changes)
    {
        G.Prepare(changes);
        H.Prepare(changes);
        if ((changes & Changes.Operators) != 0)
        {
            _norm = Context.Norm(_estimator, Matrix);
        }
    }

    public sealed override void Start(ReadOnlySpan<T> z)
    {
        Solving = Stage.None;
        z.CopyTo(_z);
        MoveTo(z);
        G.Start(z[Problem.X]);
        H.Start(z[Problem.Y]);
        _catalyst?.Start(z);
        (_strictness, _residualSum, _sinceReview, _lastMeanResidual) = (1, 0, 0, double.PositiveInfinity);
    }

    public sealed override void Step(bool observed)
    {
        if (Solving == Stage.None && _catalyst is { NewStart: { IsEmpty: false } start })
        {
            MoveTo(start);
        }

        if (Iterate() is not (double forX, double forY))
        {
            return;
        }

        Solving = Stage.None;
        _catalyst?.Advance(_z, double.Hypot(forX / Math.Sqrt(G.Modulus), forY / Math.Sqrt(H.Modulus)) / _strictness, TimeConstant);
        double residual = double.Hypot(forX, forY);
        _residualSum += residual;
        if (++_sinceReview >= 4 + (2 * TimeConstant * (_catalyst?.Slowdown ?? 1)) || residual > 1000 * _lastMeanResidual)
        {
            Review(_residualSum / _sinceReview);
        }
    }

    public sealed override ReadOnlySpan<T> Current() => _z;

    /// <summary>Makes the next iteration begin at z, with no momentum.</summary>
    protected abstract void MoveTo(ReadOnlySpan<T> z);

    /// <summary>One iteration, which updates <see cref="Z"/> and bounds the players' residuals there. Null means a pause.</summary>
    protected abstract (double ForX, double ForY)? Iterate();

    /// <summary>The relative accuracy for an inner solve, given what the inexact method asks for.</summary>
    protected double Accuracy(double inexact) => _exact ? Math.Sqrt(Precision.Epsilon<T>()) : inexact * _strictness;

    private void Review(double meanResidual)
    {
        // At the predicted rate the ratio is about 1/e^2.
        double ratio = meanResidual / _lastMeanResidual;
        G.Review(_z[Problem.X], slow: ratio > 0.2);
        H.Review(_z[Problem.Y], slow: ratio > 0.2);
        _strictness = Math.Clamp(_strictness * (ratio >= 1 ? 0.25 : ratio < 0.5 ? 2 : 1), 1e-6, 1);
        (_lastMeanResidual, _residualSum, _sinceReview) = (meanResidual, 0, 0);
    }
}
