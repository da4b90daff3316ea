namespace HpcSaddle.Solvers;

/// <summary>PDHG on any operator and any pair of prox functions, with one step size for each side.</summary>
internal sealed class ProxForm<T> : PdhgForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleProblem<T> _problem;
    private readonly PackedMatrix<T>? _packed;
    private readonly LinearOperator<T> _matrix, _effective;
    private readonly NormEstimator<T> _estimator;
    private readonly Buffer<T> _z, _xScratch, _yScratch;
    private double _norm;
    private T _tau, _sigma;

    public ProxForm(SaddleProblem<T> problem, SolveContext context)
        : base(problem.Minimizer.Dimension, problem.Maximizer.Dimension, hasSteps: false, context)
    {
        _problem = problem;
        _packed = problem.Bilinear is CsrMatrix<T> sparse ? PackedMatrix<T>.Reserve(sparse) : null;
        _matrix = _packed ?? problem.Bilinear!;
        _effective = CentredOperator<T>.Of(_matrix, IsSimplex(problem.Minimizer), IsSimplex(problem.Maximizer));
        _estimator = new(_matrix.Rows, _matrix.Columns);
        _z = new(problem.Length);
        _xScratch = new(problem.Minimizer.Function.ScratchLength);
        _yScratch = new(problem.Maximizer.Function.ScratchLength);
    }

    public override void Prepare(Changes changes)
    {
        if ((changes & Changes.Operators) != 0)
        {
            _packed?.Repack(Context.Cancellation);
            _norm = Context.Cancellation.IsCancellationRequested ? double.NaN : Context.Norm(_estimator, _effective);
        }
    }

    public override void Load(ReadOnlySpan<T> z)
    {
        z[_problem.X].CopyTo(X.Proposal);
        z[_problem.Y].CopyTo(Y.Proposal);
        X.Restart();
        Y.Restart();
    }

    // Two simplices are alike in size, so there the ratio of the moves is mostly noise, and following it far costs digits.
    public override PrimalWeight FirstWeight() => _problem is { Minimizer.Function: SimplexSet<T> x, Maximizer.Function: SimplexSet<T> y }
        ? new((y.Radius / x.Radius).ToDouble(), reach: 3)
        : new(1, WeightReach);

    public override void SetWeight(double weight)
    {
        double step = _norm == 0 ? 1 : StepShare / _norm;
        (_tau, _sigma) = ((step / weight).To<T>(), (step * weight).To<T>());
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        WorkerTeam? team = Context.Team;
        Span<T> xh = X.Proposal, yh = Y.Proposal;
        T reflection = T.One + T.One;

        _matrix.MultiplyTransposed(Y.Point, xh, team);
        Elementwise.Combine(T.One, X.Point, -_tau, xh, xh, team);
        _problem.Minimizer.Function.Apply(xh, _tau, xh, _xScratch, team);
        FusedStep.Update(xh, X.Update(weight, reflection, observed), team);

        _matrix.Multiply(X.Reflected, yh, team);
        Elementwise.Combine(T.One, Y.Point, _sigma, yh, yh, team);
        _problem.Maximizer.Function.Apply(yh, _sigma, yh, _yScratch, team);
        FusedStep.Update(yh, Y.Update(weight, reflection, observed), team);
    }

    public override double FixedPointError() => WithCrossTerm(
        (Reduction.Dot<T>(X.Move, X.Move, Context.Team) / _tau.ToDouble()) + (Reduction.Dot<T>(Y.Move, Y.Move, Context.Team) / _sigma.ToDouble()),
        _matrix);

    public override ReadOnlySpan<T> Proposal()
    {
        X.Proposal.CopyTo(_z.Span[_problem.X]);
        Y.Proposal.CopyTo(_z.Span[_problem.Y]);
        return _z;
    }

    public override bool TryFinishRestart(out double ratio)
    {
        ratio = Reduction.Distance<T>(Y.Proposal, Y.Anchor, Context.Team) / Reduction.Distance<T>(X.Proposal, X.Anchor, Context.Team);
        X.Restart();
        Y.Restart();
        return true;
    }

    private static bool IsSimplex(Player<T> player) => player.Function is SimplexSet<T> simplex && simplex.BlockLength == simplex.Dimension;
}
