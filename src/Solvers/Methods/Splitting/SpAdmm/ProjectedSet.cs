namespace HpcSaddle.Solvers;

/// <summary>
/// A global set that is reached by the constraints' own projections: n = prox(n + S^2 (Ax - b)), where |SA| = 1. For one set
/// on the variables themselves S is the identity, and this is the exact projection. For matrices too large to factor it is
/// the linearised ADMM step, which converges too and needs only products.
/// </summary>
internal sealed class ProjectedSet<T>(Player<T> player, SolveContext context) : GlobalSet<T>(player, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ConstraintScaling<T>? _rows = IsExact(player) ? null : new(new(player, context), context);
    private readonly Buffer<T> _slack = new(player.MultiplierCount);

    public static bool IsExact(Player<T> player) => player.ConstraintSpan is [] or [{ Matrix: IdentityOperator<T> }];

    public override void Prepare() => _rows?.Prepare(equilibrate: true);

    protected override ReadOnlySpan<T> Project(ReadOnlySpan<T> point)
    {
        Operator.Slack(point, _slack);
        if (_rows is null)
        {
            Operator.MultiplierStep(Scaled, _slack, 1, Scaled);
        }
        else
        {
            _rows.Step(Scaled, _slack, 1, Scaled);
        }

        return Scaled;
    }
}
