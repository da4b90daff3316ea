namespace HpcSaddle.Solvers;

/// <summary>The settings of a solver. Every default stands here.</summary>
public sealed record SolverOptions
{
    /// <summary>The largest <see cref="SolveResult.Error"/> that counts as optimal.</summary>
    public double Tolerance
    {
        get;
        init
        {
            Guard.Positive(value, nameof(Tolerance));
            field = value;
        }
    } = 1e-6;

    /// <summary>What the tolerance is measured against; both tests by default.</summary>
    public OptimalityTest Test
    {
        get => ChosenTest ?? OptimalityTest.Both;
        init => ChosenTest = value is >= OptimalityTest.Both and <= OptimalityTest.UnitFree
            ? value
            : throw new ArgumentOutOfRangeException(nameof(Test), value, "The test must be Both, Norms or UnitFree.");
    }

    /// <summary>The most iterations of one call; no limit by default.</summary>
    public long MaxIterations
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(MaxIterations));
            field = value;
        }
    } = long.MaxValue;

    /// <summary>The most time for one call, which for the first includes creating the solver; no limit by default.</summary>
    public TimeSpan TimeLimit
    {
        get;
        init
        {
            field = value == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : value;
            ArgumentOutOfRangeException.ThrowIfLessThan(field, TimeSpan.Zero, nameof(TimeLimit));
        }
    } = TimeSpan.MaxValue;

    /// <summary>The most threads to use, the caller included. It never changes a result.</summary>
    public int Threads
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1, nameof(Threads));
            field = value;
        }
    } = 1;

    /// <summary>The most memory for one factor or tableau; 1 GiB by default. Beyond it, or at 0, a method makes do with products.</summary>
    public long MaxFactorBytes
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(MaxFactorBytes));
            field = value;
        }
    } = 1L << 30;

    /// <summary>The method; null lets the solver pick one that fits.</summary>
    public Method? Method { get; init; }

    /// <summary>
    /// False runs a method in its paper's plain form: no restarts, no rebalancing, and the average as the answer. That is
    /// much slower, and serves to show the proven rate.
    /// </summary>
    public bool Restarts { get; init; } = true;

    /// <summary>Called on the solving thread with each new certificate. Returning false stops the call as cancelled.</summary>
    public Func<SolveResult, bool>? Progress { get; init; }

    /// <summary>Throws on every process unless all steer their runs alike. Threads and the callback may differ.</summary>
    internal void RequireSame(Processes processes)
    {
        processes.RequireSame("the option Tolerance", Tolerance);
        processes.RequireSame("the option Test", Test);
        processes.RequireSame("the option MaxIterations", MaxIterations);
        processes.RequireSame("the option TimeLimit", TimeLimit);
        processes.RequireSame("the option MaxFactorBytes", MaxFactorBytes);
        processes.RequireSame("the option Method", Method?.Name ?? "none");
        processes.RequireSame("the option Restarts", Restarts);
    }

    /// <summary>The test, if one was named. Models have a default of their own.</summary>
    internal OptimalityTest? ChosenTest { get; private init; }

    /// <summary>A point's error under <see cref="Test"/>. NaN from a test that counts stays NaN.</summary>
    internal double ErrorOf(double norms, double unitFree) => Test switch
    {
        OptimalityTest.Norms => norms,
        OptimalityTest.UnitFree => unitFree,
        _ => Math.Max(norms, unitFree),
    };
}
