namespace HpcSaddle.Solvers;

/// <summary>
/// <see cref="MspAcmMethod"/> as extragradient in the metric H = M + P. The majorisation's only other effect is a pull
/// towards zh, which makes the second step's direction F(zh) - M(zh - z).
/// </summary>
/// <remarks>
/// The paper's conditions do not make that pull safe. On x y with scalar operators it is safe when
/// (|F| / H)^2 &lt; 2 - (1 + M / H)^2, so the pull is held to H/4 and the load to 0.6. Nothing proves that enough in general,
/// so the pull also halves whenever progress stops: the method's limit is extragradient, which converges.
/// </remarks>
internal sealed class MspAcmStepper<T>(SaddleProblem<T> problem, SolveContext context, SemiProximalGeometry<T> geometry, double limit)
    : ExtragradientStepper<T>(problem, context, geometry, limit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Where the user's operators suffice alone, nothing else would stop the step from growing.
    private const double MaxStep = 100;
    private const int Patience = 200;

    private readonly SemiProximalGeometry<T> _geometry = geometry;
    private readonly Buffer<T> _direction = new(problem.Length), _move = new(problem.Length);
    private readonly double _loadPerStep = limit / MaxStep;
    private double _pull, _length, _record;
    private long _iterations, _deadline;

    public override void Prepare(Changes changes)
    {
        base.Prepare(changes);
        (_pull, _record, _iterations, _deadline) = (1, double.PositiveInfinity, 0, 0);
    }

    public override void Step(bool observed)
    {
        base.Step(observed);
        if (Context.IsPaused)
        {
            return;
        }

        bool progressed = _length < 0.5 * _record;
        if (++_iterations > _deadline || progressed)
        {
            (_record, _pull) = progressed ? (_length, _pull) : (_record, _pull / 2);
            _deadline = (2 * _iterations) + Patience;
        }
    }

    protected override Buffer<T> Corrector(double step)
    {
        Elementwise.Combine(T.One, Half, -T.One, Z, _move, Context.Team);
        HalfField.CopyTo(_direction);
        _geometry.SubtractPull(_move, _pull, step, _direction);
        return _direction;
    }

    /// <summary>|F(zh) - F(z)| in the inverse of H, over |zh - z| in H.</summary>
    protected override double Load(double step)
    {
        Elementwise.Combine(T.One, HalfField, -T.One, Field, _direction, Context.Team);
        _length = _geometry.Length(Half, Z, _move, step);
        double change = _geometry.DualLength(_direction, step);
        return Math.Max(_length == 0 ? 0 : change / _length, _loadPerStep * step);
    }
}
