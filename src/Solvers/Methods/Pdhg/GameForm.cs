namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on a dense game's <see cref="WorkingSet{T}"/>. A random game plays half of each side's strategies, which leaves a
/// quarter of the payoffs to read, and a smaller norm for longer steps.
/// </summary>
internal sealed class GameForm<T>(SaddleProblem<T> problem, DensePayoffs<T> payoffs, SolveContext context) : ProxForm<T>(problem, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GameWorkingSet<T> _set = new(payoffs.Data, context);
    private readonly Buffer<T> _epochStart = new(problem.Length);
    private readonly int _columns = payoffs.Data.Columns;
    private bool _mustSelect, _mustMeasure, _learns;

    public override double CertificateCost => 3 * _set.Saving;

    public override void Prepare(Changes changes)
    {
        // New payoffs come with every strategy selected.
        _mustSelect |= _set.Reset() && payoffs.Rows + payoffs.Columns < Z.Length;
        _mustMeasure |= _mustSelect || (changes & Changes.Operators) != 0;
        TryCatchUp();
    }

    public override void Load(ReadOnlySpan<T> z)
    {
        z.CopyTo(Z);
        z.CopyTo(_epochStart);
        LoadWorkingSet();
    }

    public override bool IsOutdated(double error, long steps) => _set.IsPricingDue(steps) && _set.NeglectsMoreThan(error, Proposal(), Weight, steps);

    public override ReadOnlySpan<T> Proposal()
    {
        Permutation.Scatter(X.Proposal, payoffs.ColumnOrder, Z[.._columns]);
        Permutation.Scatter(Y.Proposal, payoffs.RowOrder, Z[_columns..]);
        return Z;
    }

    public override void BeginRestart(long steps)
    {
        _learns = !_set.IsOutdated;
        _mustMeasure = _mustSelect = _set.Revise(Proposal(), _epochStart, steps);
    }

    public override bool TryFinishRestart(out double ratio)
    {
        ratio = _learns ? Reduction.Distance<T>(Z[_columns..], _epochStart[_columns..]) / Reduction.Distance<T>(Z[.._columns], _epochStart[.._columns]) : double.NaN;
        if (!TryCatchUp())
        {
            return false;
        }

        Z.CopyTo(_epochStart);
        LoadWorkingSet();
        return true;
    }

    protected override void Prox(Player<T> player, Span<T> point, T step, Span<T> scratch) => Projection.Simplex<T>(point, T.One, point, scratch);

    private bool TryCatchUp()
    {
        if (_mustSelect)
        {
            payoffs.Select(_set.Rows, _set.Columns, Context.Cancellation);
            _mustSelect = Context.Cancellation.IsCancellationRequested;
        }

        if (_mustMeasure && !_mustSelect)
        {
            EstimateNorm();
            (_set.Step, _mustMeasure) = (UnweightedStep, Context.Cancellation.IsCancellationRequested);
        }

        return !_mustMeasure;
    }

    private void LoadWorkingSet()
    {
        (X.Length, Y.Length) = (payoffs.Columns, payoffs.Rows);
        Permutation.Gather(Z[.._columns], payoffs.ColumnOrder, X.Proposal);
        Permutation.Gather(Z[_columns..], payoffs.RowOrder, Y.Proposal);
        X.Restart();
        Y.Restart();
    }
}
