namespace HpcSaddle.Solvers;

/// <summary>The last gradient of a function, kept to be compared with the next.</summary>
internal sealed class LastGradient<T>(int dimension, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _point = new(dimension), _gradient = new(dimension);
    private bool _hasPoint;

    public void Forget() => _hasPoint = false;

    /// <summary>
    /// Compares a gradient with the one before it: the distance between their points, the distance between them, and the
    /// part of their difference that lies along the move. All are NaN for the first gradient.
    /// </summary>
    public (double Move, double Change, double Bend) Observe(ReadOnlySpan<T> point, ReadOnlySpan<T> gradient)
    {
        (double, double, double) secant = (double.NaN, double.NaN, double.NaN);
        if (_hasPoint)
        {
            WorkerTeam? team = context.Team;
            Elementwise.Combine(T.One, point, -T.One, _point, _point, team);
            Elementwise.Combine(T.One, gradient, -T.One, _gradient, _gradient, team);
            double move = Reduction.Norm<T>(_point, team);
            secant = (move, Reduction.Norm<T>(_gradient, team), Reduction.Dot<T>(_gradient, _point, team) / move);
        }

        point.CopyTo(_point);
        gradient.CopyTo(_gradient);
        _hasPoint = true;
        return secant;
    }
}
