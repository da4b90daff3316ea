namespace HpcSaddle.Solvers;

/// <summary>
/// A global set that is reached by the constraints' own projections: n = prox(n + S^2 (Ax - b)), where |SA| = 1. For one set
/// on the variables themselves S is the identity, and this is the exact projection. For matrices too large to factor it is
/// the linearised ADMM step, which converges too and needs only products.
/// </summary>
internal sealed class ProjectedSet<T>(Player<T> player, SolveContext context) : GlobalSet<T>(player, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Balance<T>? _balance = IsExact(player) ? null : RowsOf(new(player), context);
    private readonly Buffer<T> _slack = new(player.MultiplierCount);

    public static bool IsExact(Player<T> player) => player.ConstraintSpan is [] or [{ Matrix: IdentityOperator<T> }];

    public override void Prepare()
    {
        _balance?.Prepare(Changes.All);
        _balance?.TryNormalize(default);
    }

    protected override ReadOnlySpan<T> Project(ReadOnlySpan<T> point)
    {
        Operator.Slack(point, _slack);
        if (_balance is null)
        {
            Operator.MultiplierStep(Scaled, _slack, 1, Scaled);
        }
        else
        {
            _balance.XSide.Rows.Step(Scaled, _slack, 1, Scaled);
        }

        return Scaled;
    }

    private static Balance<T> RowsOf(SaddleProblem<T> alone, SolveContext context) => new(alone, new(alone, context), context, Shaped.Rows);
}
