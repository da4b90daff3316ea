namespace HpcSaddle.Solvers;

/// <summary>
/// A global set that is reached by the constraints' own projections: n = prox(n + (Ax - b) / w), with w I at least AA'.
/// For one set on the variables themselves w is 1, and this is the exact projection. For matrices too large to factor it
/// is the linearised ADMM step, which converges too and needs only products.
/// </summary>
internal sealed class ProjectedSet<T>(Player<T> player, SolveContext context) : GlobalSet<T>(player, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ConstraintNorms<T> _norms = new(player, context);
    private readonly Buffer<T> _slack = new(player.MultiplierCount);

    public override void Prepare() => _norms.Estimate();

    protected override ReadOnlySpan<T> Project(ReadOnlySpan<T> point)
    {
        Operator.Slack(point, _slack);
        _norms.MultiplierStep(Scaled, _slack, 1, Scaled);
        return Scaled;
    }
}
