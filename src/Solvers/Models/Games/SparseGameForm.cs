namespace HpcSaddle.Solvers;

/// <summary>
/// PDHG on a sparse game. Its pattern has no room for payoffs that would bar a strategy, so the projection does that.
/// </summary>
internal sealed class SparseGameForm<T>(SaddleProblem<T> problem, GameData<T> data, SolveContext context)
    : ProxForm<T>(problem, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Player<T> _columnPlayer = problem.Minimizer;

    [MethodImpl(Compile.Hot)]
    protected override void Prox(Player<T> player, Span<T> point, T step, Span<T> scratch)
    {
        if (data.Stakes.BarsAny)
        {
            // An entry that is more than 1 below another is projected to 0.
            T low = (Reduction.Range<T>(point).Min - 2).To<T>();
            int first = player == _columnPlayer ? 0 : data.Columns;
            for (int k = 0; k < point.Length; k++)
            {
                point[k] = data.Stakes.Bars(first + k) ? low : point[k];
            }
        }

        base.Prox(player, point, step, scratch);
    }
}
