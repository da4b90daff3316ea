namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on a dense game's <see cref="WorkingSet{T}"/>. A random game plays half of each side's strategies, which leaves a
/// quarter of the payoffs to read, and a smaller norm for longer steps.
/// </summary>
internal sealed class GameForm<T>(SaddleProblem<T> problem, DensePayoffs<T> payoffs, SolveContext context) : ProxForm<T>(problem, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GameWorkingSet<T> _set = new(payoffs.Data, context);

    public override double Work => ((double)payoffs.Data.Rows * payoffs.Data.Columns) + (4.0 * Z.Length);

    protected override WorkingSet<T> Set => _set;

    protected override ReadOnlySpan<int> ColumnOrder => payoffs.ColumnOrder;

    protected override ReadOnlySpan<int> RowOrder => payoffs.RowOrder;

    // New payoffs come with every strategy selected.
    protected override Stale Forget(Changes changes) => (changes & Changes.Operators) != 0 ? Stale.Steps : Stale.Nothing;

    protected override void Pack() => payoffs.Select(_set.Rows, _set.Columns, Context.Cancellation);

    protected override bool TryMeasure()
    {
        bool isDone = base.TryMeasure();
        _set.Step = UnweightedStep;
        return isDone;
    }

    protected override void Prox(Player<T> player, Span<T> point, T step, Span<T> scratch) => Projection.Simplex<T>(point, T.One, point, scratch);
}
