namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on any problem with a coupling y'Kx. The multipliers p of Ax - a in C are maximised, and those q of By - b in D are
/// minimised, so the sides are (x, q) and (y, p), with the costs b'q and a'p, and between them stands
/// <code>
/// | K  -B' |
/// | A   0  |
/// </code>
/// Among processes each stacks its own parts, and the first also the constraints of a replicated player.
/// </summary>
internal sealed class StackedForm<T> : LearntForm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SaddleProblem<T> _problem;
    private readonly PackedOperator<T> _stack;
    private readonly StackedSide<T> _x, _y;
    private readonly StackedScaling<T> _scaling;
    private readonly Buffer<T> _point, _drift;
    private readonly T _relaxation;

    public StackedForm(SaddleProblem<T> problem, SolveContext context)
        : base(
            problem.Minimizer.Dimension + problem.Maximizer.MultiplierCount,
            problem.Maximizer.Dimension + problem.Minimizer.MultiplierCount,
            context,
            new(Rows: SideOf(problem.Maximizer, context.Over(Split.Y)), Columns: SideOf(problem.Minimizer, context.Over(Split.X))))
    {
        _problem = problem;
        _stack = new(
            Y.Length,
            X.Length,
            [new(problem.Bilinear!, 0, 0, T.One), .. Constraints(problem.Minimizer, Spread.Columns, problem.Maximizer.Dimension, T.One)],
            Constraints(problem.Maximizer, Spread.Rows, problem.Minimizer.Dimension, -T.One));
        Matrix = context.Processes is null ? _stack.Matrix : new SummedOperator<T>(_stack.Matrix, Spread, context.Everywhere);
        context.Cancellation.ThrowIfCancellationRequested();
        _x = new(problem.Minimizer, problem.Maximizer, X, Spread.Columns, context);
        _y = new(problem.Maximizer, problem.Minimizer, Y, Spread.Rows, context);
        context.Cancellation.ThrowIfCancellationRequested();
        _scaling = new(problem, Matrix, _x, _y, context);
        (_point, _drift) = (new(problem.Length), new(problem.Length));

        // Past zh a point may lie outside the domain, where only a quadratic is sure to have a gradient.
        bool hasGradient = _x.HasSmooth || _y.HasSmooth;
        _relaxation = (!problem.IsAffine ? 1 : hasGradient ? RelaxationWithGradient : Reflection).To<T>();
    }

    // The cost of a user's own operator or prox is not known, and either may have a use for the team.
    public override double Work => double.PositiveInfinity;

    // An absolute residual in large units asks for every digit.
    public override bool RestartsOnRise => true;

    protected override LearntScales<T> Scaling => _scaling;

    protected override LinearOperator<T> Matrix { get; }

    protected override (bool X, bool Y) CurvatureLimits => (_x.CurvatureLimits, _y.CurvatureLimits);

    protected override long ScalesInterval => _scaling.Interval;

    public override void Load(ReadOnlySpan<T> z)
    {
        _x.Begin();
        _y.Begin();
        StackedScaling<T>.ToSides(_problem, z, _point);
        base.Load(_point);
    }

    public override (double Value, double Reach) FirstWeight() => (NaturalWeight<T>.Of(_x, _y, _scaling, Context.Team), WeightReach);

    public override void SetWeight(double weight)
    {
        base.SetWeight(weight);
        _x.SetSteps(_scaling.Columns, StepShare / _scaling.Norm / weight);
        _y.SetSteps(_scaling.Rows, StepShare / _scaling.Norm * weight);
    }

    [MethodImpl(Compile.Hot)]
    public override void Step(T weight, bool observed)
    {
        Matrix.MultiplyTransposed(Y.Point, _x.Product, Context.Team);
        _x.Propose(T.One);
        FusedStep.Update(X.Proposal, X.Update(weight, _relaxation, observed), Context.Team);

        Matrix.Multiply(X.Reflected, _y.Product, Context.Team);
        _y.Propose(-T.One);
        FusedStep.Update(Y.Proposal, Y.Update(weight, _relaxation, observed), Context.Team);
    }

    public override ReadOnlySpan<T> Current() => StackedScaling<T>.FromSides(_problem, X.Proposal, Y.Proposal, _point);

    public override ReadOnlySpan<T> Drift() => StackedScaling<T>.FromSides(_problem, X.Move, Y.Move, _drift);

    protected override Stale Forget(Changes changes)
    {
        if ((changes & (Changes.Operators | Changes.Cold)) == 0)
        {
            return Stale.Nothing;
        }

        _scaling.Forget();
        return (changes & Changes.Operators) == 0 ? Stale.Steps : Stale.Packing;
    }

    protected override void Pack()
    {
        _stack.Repack(Context.Cancellation);
        _x.Smooth?.Repack();
        _y.Smooth?.Repack();
    }

    protected override bool TryMeasure() => _scaling.TryFit();

    private static Spread SideOf(Player<T> player, Spread variables) => variables with { Own = ..player.Dimension };

    private static IEnumerable<BlockOperator<T>.Part> Constraints(Player<T> player, Spread variables, int firstRow, T sign) =>
        !variables.IsCounted ? [] : player.Constraints.Select((constraint, k) =>
            new BlockOperator<T>.Part(constraint.Matrix, firstRow + player.Prices.Parts[k].Entries.Start.Value, 0, sign));
}
