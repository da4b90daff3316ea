namespace HpcSaddle.Solvers;

/// <summary>
/// Keeps a step as long as the local Lipschitz constant allows. A trial is judged by its load: the step times the constant
/// that it met, and NaN if it met something that is not finite.
/// </summary>
/// <param name="size">The first step to try.</param>
/// <param name="limit">The largest load under which the method converges, with a margin.</param>
internal struct StepControl(double size, double limit)
{
    private const double Aim = 0.9, SlowGrowth = 1.02, FastGrowth = 2, LargestCut = 0.1;

    public double Size { get; private set; } = size;

    /// <summary>
    /// The factor that shortens a step whose load was so many times the limit. It falls with each failure in a row, since a
    /// gradient that levels off gives a load just above the limit however much too long the step is.
    /// </summary>
    public static double Cut(double overload, int earlierFailures) =>
        double.IsFinite(overload) ? Math.Max(LargestCut, Math.Min(Aim / overload, Math.ScaleB(1, -earlierFailures))) : LargestCut;

    /// <summary>Whether a move is lost in the last digits of the point, so that its load measures only rounding.</summary>
    public static bool IsRounding<T>(ReadOnlySpan<T> moved, ReadOnlySpan<T> point, WorkerTeam? team, Spread spread = default)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        spread.Distance(moved, point, team) <= 4 * Precision.Epsilon<T>() * spread.Norm(point, team);

    /// <summary>Shortens the step after a trial that failed.</summary>
    public void Reject(double load, int earlierFailures) => Size *= Cut(load / limit, earlierFailures);

    /// <summary>Sets the next step from the load of the one that stood. Near the limit it grows slowly, so few trials fail.</summary>
    public void Adapt(double load) => Size *= Math.Min(Aim * limit / load, load < 1e-3 * limit ? FastGrowth : SlowGrowth);
}

/// <summary>The trials that have failed in one step of a backtracking method. The default is a step that has tried none.</summary>
internal struct Trials
{
    // More than enough to shrink a step from any sensible guess.
    private const int Most = 100;

    public int Failures { get; set; }

    /// <summary>Whether one met something that is not finite.</summary>
    public bool WereBlocked { get; set; }

    public readonly bool AreLeft => Failures < Most;
}
