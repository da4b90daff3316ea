namespace HpcSaddle.Solvers;

/// <summary>What two gradients of a convex function prove about its constants.</summary>
internal sealed class Secant<T>(int dimension, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _point = new(dimension), _gradient = new(dimension);
    private bool _hasPoint;

    public void Forget() => _hasPoint = false;

    /// <summary>
    /// Compares a gradient with the one before it. The smoothness is at least <c>Stretch</c> and the modulus at most
    /// <c>Bend</c>, even if the gradients' difference is off by <paramref name="noise"/>. NaN proves nothing.
    /// </summary>
    public (double Stretch, double Bend) Observe(ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, double noise)
    {
        (double Stretch, double Bend) proven = (double.NaN, double.NaN);
        if (_hasPoint)
        {
            WorkerTeam? team = context.Team;
            Elementwise.Combine(T.One, point, -T.One, _point, _point, team);
            Elementwise.Combine(T.One, gradient, -T.One, _gradient, _gradient, team);
            double move = Reduction.Norm<T>(_point, team);
            if (move > 0)
            {
                proven.Stretch = (Reduction.Norm<T>(_gradient, team) - noise) / move;
                proven.Bend = ((Reduction.Dot<T>(_gradient, _point, team) / move) + noise) / move;
            }
        }

        point.CopyTo(_point);
        gradient.CopyTo(_gradient);
        _hasPoint = true;
        return proven;
    }
}
