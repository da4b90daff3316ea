namespace HpcSaddle.Solvers;

/// <summary>PDHG on a game between two simplices, with one step size for each side.</summary>
internal class ProxForm<T> : PdhgForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleProblem<T> _problem;
    private readonly PackedMatrix<T>? _packed;
    private readonly LinearOperator<T> _matrix;
    private readonly CentredOperator<T> _centred;
    private readonly NormEstimator<T> _estimator;
    private readonly Buffer<T> _xScratch, _yScratch;
    private T _tau, _sigma;

    public ProxForm(SaddleProblem<T> problem, SolveContext context)
        : base(problem.Minimizer.Dimension, problem.Maximizer.Dimension, hasSteps: false, context)
    {
        _problem = problem;
        _packed = problem.Bilinear is CsrMatrix<T> sparse ? PackedMatrix<T>.Reserve(sparse) : null;
        _matrix = _packed ?? problem.Bilinear!;
        _centred = new(_matrix, columns: true, rows: true);
        _estimator = new(_matrix.Rows, _matrix.Columns);
        _xScratch = new(problem.Minimizer.Function.ScratchLength);
        _yScratch = new(problem.Maximizer.Function.ScratchLength);
    }

    // The cost of a user's own operator is not known, and it may have a use for the team.
    public override double Work => _problem.Bilinear is StoredMatrix<T> stored
        ? stored.EntryCount + (4.0 * Z.Length)
        : double.PositiveInfinity;

    protected double UnweightedStep { get; private set; }

    public static bool Fits(SaddleProblem<T> problem) =>
        problem is { HasConstraints: false, Minimizer.Smooth: null, Maximizer.Smooth: null }
        && IsSimplex(problem.Minimizer) && IsSimplex(problem.Maximizer);

    public static bool IsSimplex(Player<T> player) => player.Function is SimplexSet<T> simplex && simplex.BlockLength == simplex.Dimension;

    // Two simplices are alike in size, so there the ratio of the moves is mostly noise, and following it far costs digits.
    public override (double Value, double Reach) FirstWeight() => ((Radius(_problem.Maximizer) / Radius(_problem.Minimizer)).ToDouble(), 3);

    public override void SetWeight(double weight)
    {
        base.SetWeight(weight);
        (_tau, _sigma) = ((UnweightedStep / weight).To<T>(), (UnweightedStep * weight).To<T>());
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        WorkerTeam? team = Context.Team;
        Span<T> xh = X.Proposal, yh = Y.Proposal;
        T reflection = Reflection.To<T>();

        _matrix.MultiplyTransposed(Y.Point, xh, team);
        Elementwise.Combine(T.One, X.Point, -_tau, xh, xh, team);
        Prox(_problem.Minimizer, xh, _tau, _xScratch);
        FusedStep.Update(xh, X.Update(weight, reflection, observed), team);

        _matrix.Multiply(X.Reflected, yh, team);
        Elementwise.Combine(T.One, Y.Point, _sigma, yh, yh, team);
        Prox(_problem.Maximizer, yh, _sigma, _yScratch);
        FusedStep.Update(yh, Y.Update(weight, reflection, observed), team);
    }

    public override double FixedPointError() => WithCrossTerm(
        (Reduction.Dot<T>(X.Move, X.Move, Context.Team) / _tau.ToDouble()) + (Reduction.Dot<T>(Y.Move, Y.Move, Context.Team) / _sigma.ToDouble()),
        _matrix);

    protected override Stale Forget(Changes changes) => (changes & Changes.Operators) != 0 ? Stale.Packing : Stale.Nothing;

    protected override void Pack() => _packed?.Repack(Context.Cancellation);

    [MethodImpl(Compile.Hot)]
    protected virtual void Prox(Player<T> player, Span<T> point, T step, Span<T> scratch) => player.Function.Apply(point, step, point, scratch, Context.Team);

    protected override bool TryMeasure()
    {
        (_centred.Rows, _centred.Columns) = (_matrix.Rows, _matrix.Columns);
        double norm = Context.Norm(_estimator, _centred);
        UnweightedStep = norm == 0 ? 1 : StepShare / norm;
        return !Context.Cancellation.IsCancellationRequested;
    }

    private static T Radius(Player<T> player) => ((SimplexSet<T>)player.Function).Radius;
}
