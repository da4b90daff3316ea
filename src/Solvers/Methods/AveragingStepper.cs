namespace HpcSaddle.Solvers;

/// <summary>The state that averaging methods share: the point, the epoch's weighted average, and the epoch's start.</summary>
internal abstract class AveragingStepper<T>(SaddleProblem<T> problem, SolveContext context) : Stepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _z = new(problem.Length), _average = new(problem.Length), _epochStart = new(problem.Length);
    private double _weight;

    // An epoch that the token has kept from beginning.
    private Epoch? _waiting;

    protected SaddleProblem<T> Problem { get; } = problem;

    protected SolveContext Context { get; } = context;

    /// <summary>The iterate.</summary>
    protected Span<T> Z => _z;

    public sealed override void Start(ReadOnlySpan<T> z) => Begin(z, Epoch.First);

    public override ReadOnlySpan<T> Current() => _z;

    public override ReadOnlySpan<T> Average() => _weight > 0 ? _average.Span : default;

    public sealed override void Restart(bool fromAverage)
    {
        ReadOnlySpan<T> z = fromAverage ? Average() : Current();
        Rebalance(z);
        Begin(z, fromAverage ? Epoch.FromAverage : Epoch.FromLatest);
    }

    public sealed override void Resume()
    {
        if (_waiting is { } epoch && TryGetReady())
        {
            _waiting = null;
            BeginEpoch(epoch);
        }
    }

    /// <summary>Long work before <see cref="BeginEpoch"/>. False if the token interrupted it; the same call then goes on.</summary>
    protected virtual bool TryGetReady() => true;

    /// <summary>Rebuilds whatever the method derives from <see cref="Z"/>, and drops any step that a pause left half done.</summary>
    protected abstract void BeginEpoch(Epoch epoch);

    /// <summary>Called at a restart with the new epoch's start; see <see cref="Travel"/>.</summary>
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

    /// <summary>How far a part of z is from the epoch's start.</summary>
    protected double Travel(ReadOnlySpan<T> z, Range part) =>
        Weight.Travel<T>(Reduction.Distance(z[part], _epochStart[part], Context.Team), Reduction.Norm(z[part], Context.Team));

    private void Begin(ReadOnlySpan<T> z, Epoch epoch)
    {
        z.CopyTo(_z);
        _z.Span.CopyTo(_epochStart);
        _weight = 0;
        _waiting = epoch;
        Resume();
    }
}

/// <summary>Where an epoch begins.</summary>
internal enum Epoch
{
    First,
    FromAverage,
    FromLatest,
}
