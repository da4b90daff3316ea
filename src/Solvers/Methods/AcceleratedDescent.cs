namespace HpcSaddle.Solvers;

/// <summary>
/// Nesterov's accelerated descent, with the caller taking each prox-gradient step u+ from v. For q = modulus / smoothness:
/// <code>
/// v = u+ + m (u+ - u),      m = (1 - sqrt q) / (1 + sqrt q)
/// if q is unknown, m = k / (k + 3), and k = 0 when (v - u+)'(u+ - u) > 0 (O'Donoghue and Candes)
/// </code>
/// </summary>
internal sealed class AcceleratedDescent<T>(int capacity, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _ahead = new(capacity), _last = new(capacity);
    private DescentPlan _plan;
    private double _leastMove;
    private int _length = capacity;
    private long _rounds, _run;

    /// <summary>v.</summary>
    public Span<T> Ahead => _ahead[.._length];

    /// <summary>Whether a solve has taken a round that was not its last.</summary>
    public bool IsUnderWay => _rounds > 0;

    private Span<T> Last => _last[.._length];

    public void Begin(ReadOnlySpan<T> start, in DescentPlan plan = default)
    {
        _plan = plan;
        _length = start.Length;
        _rounds = _run = 0;
        _leastMove = plan.Rounding * Precision.Epsilon<T>() * Reduction.Norm(start, context.Team);
        start.CopyTo(Ahead);
        start.CopyTo(Last);
    }

    public void Drop() => _rounds = 0;

    /// <summary>Takes a round's u+, and says whether that ends the solve. If not, v moves on.</summary>
    public bool EndsAt(ReadOnlySpan<T> point, ReadOnlySpan<T> start)
    {
        double move = Reduction.Distance(point, Ahead, context.Team);
        if (!(++_rounds < _plan.MaxRounds && move > _leastMove && move > _plan.Tolerance * Reduction.Distance(point, start, context.Team)))
        {
            Drop();
        }
        else if (_plan.Root > 0)
        {
            Extrapolate(point, _plan.Root, 1);
        }
        else
        {
            BuildUp(point, 0, afresh: Overshot(point));
        }

        return !IsUnderWay;
    }

    public bool Overshot(ReadOnlySpan<T> point) => Secant.Dot(Ahead, point, point, Last, context.Team) > 0;

    /// <summary>Moves v on with the growing momentum, but no more than a lower bound on sqrt q allows.</summary>
    public void BuildUp(ReadOnlySpan<T> point, double root, bool afresh)
    {
        _run = afresh ? 0 : _run + 1;
        Extrapolate(point, root, _run / (_run + 3.0));
    }

    private void Extrapolate(ReadOnlySpan<T> point, double root, double most)
    {
        Elementwise.Interpolate(point, Last, -Math.Min(most, (1 - root) / (1 + root)).To<T>(), Ahead, context.Team);
        point.CopyTo(Last);
    }
}

/// <summary>How an <see cref="AcceleratedDescent{T}"/> runs, and when it ends.</summary>
/// <param name="Root">sqrt q, or 0 if it is unknown.</param>
/// <param name="Tolerance">The last |u+ - v|, as a share of the distance from the start.</param>
/// <param name="MaxRounds">A bound for when rounding keeps a solve from its tolerance.</param>
/// <param name="Rounding">A move of so many units in the start's last place counts as none.</param>
internal readonly record struct DescentPlan(double Root, double Tolerance, double MaxRounds, double Rounding = 0.25);
