namespace HpcSaddle.Solvers;

/// <summary>The state that averaging methods share: the point, the epoch's weighted average, and the epoch's start.</summary>
internal abstract class AveragingStepper<T>(SaddleProblem<T> problem, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _z = new(problem.Length), _average = new(problem.Length), _epochStart = new(problem.Length);
    private double _weight;

    protected SaddleProblem<T> Problem { get; } = problem;

    protected SolveContext Context { get; } = context;

    /// <summary>The iterate.</summary>
    protected Span<T> Z => _z;

    public sealed override void Start(ReadOnlySpan<T> z)
    {
        z.CopyTo(_z);
        _z.Span.CopyTo(_epochStart);
        _weight = 0;
        BeginEpoch();
    }

    public override ReadOnlySpan<T> Current() => _z;

    public override ReadOnlySpan<T> Average() => _weight > 0 ? _average.Span : default;

    public sealed override void Restart(bool fromAverage)
    {
        ReadOnlySpan<T> z = fromAverage ? Average() : Current();
        Rebalance(z);
        Start(z);
    }

    /// <summary>Rebuilds whatever the method derives from <see cref="Z"/>.</summary>
    protected virtual void BeginEpoch()
    {
    }

    /// <summary>Called at a restart with the new epoch's start; see <see cref="Balanced"/>.</summary>
    protected virtual void Rebalance(ReadOnlySpan<T> z)
    {
    }

    /// <summary>Adds a point to the epoch's average.</summary>
    protected void Accumulate(ReadOnlySpan<T> point, double weight = 1)
    {
        if (_weight == 0)
        {
            point.CopyTo(_average);
        }
        else
        {
            // As a correction, so that the average of a settled iterate is that iterate exactly.
            T share = (weight / (_weight + weight)).To<T>();
            Elementwise.Interpolate(_average, point, share, _average.Span, Context.Team);
        }

        _weight += weight;
    }

    /// <summary>
    /// The geometric mean of a balance and (how far the dual part moved in this epoch) / (how far the primal part did).
    /// The balance is kept if either stood still.
    /// </summary>
    protected double Balanced(double balance, ReadOnlySpan<T> z, Range dual, Range primal)
    {
        double dualMove = Reduction.Distance(z[dual], _epochStart[dual], Context.Team);
        double primalMove = Reduction.Distance(z[primal], _epochStart[primal], Context.Team);
        return dualMove > 1e-12 && primalMove > 1e-12 ? Math.Sqrt(balance * dualMove / primalMove) : balance;
    }
}
