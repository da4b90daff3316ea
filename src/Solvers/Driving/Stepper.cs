namespace HpcSaddle.Solvers;

/// <summary>
/// A method's state and step; the <see cref="Driver{T}"/> owns the loop. Only the constructor may allocate. Points are laid
/// out as in <see cref="SaddleProblem{T}"/>. Looking at a point must not change any later iterate, and neither may the
/// clock or the token: that is what lets a paused run resume with the same bits.
/// </summary>
internal abstract class Stepper<T> : IDrifting<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The iterations from one check to the next. It is read after each check.</summary>
    public virtual int CheckInterval => 64;

    /// <summary>When to restart; null for never.</summary>
    public virtual RestartRule? Restarts => RestartRule.Averaging;

    /// <summary>
    /// The method's own cheap measure of progress after an observed step, and on the first step of the epoch. Restarts
    /// then follow it, and certificates are taken less often. Null makes restarts follow the certificate.
    /// </summary>
    public virtual (double Now, double AtEpochStart)? OwnError => null;

    /// <summary>True, after <see cref="OwnError"/> was read, if the method cannot usefully go on without a restart.</summary>
    public virtual bool NeedsRestart => false;

    /// <summary>With <see cref="OwnError"/>, about how many iterations one certificate costs. Infinity allows none until that is null.</summary>
    public virtual double CertificateCost => 3;

    /// <summary>The method that has the turn, where several share a run.</summary>
    public virtual Method? Method => null;

    /// <summary>Whether one cheap step makes a nearly optimal start exact.</summary>
    public virtual bool SharpensCheaply => false;

    /// <summary>Whether more steps would be of no use.</summary>
    public virtual bool HasGivenUp => false;

    public virtual bool IsRunningAway => false;

    /// <summary>False if starting threads could take longer than solving the problem.</summary>
    public virtual bool HasWorkToShare => true;

    /// <summary>
    /// Takes in changed data before a run: norms, scaling, constants. With <see cref="Changes.Cold"/> it also forgets what
    /// earlier runs taught it. It may give up once the context's token is cancelled, and is then called again.
    /// </summary>
    public abstract void Prepare(Changes changes);

    /// <summary>Begins a run at z.</summary>
    public abstract void Start(ReadOnlySpan<T> z);

    /// <summary>
    /// One iteration. Points are asked for only after an observed one. If it stops at <see cref="SolveContext.MustPause"/>, the
    /// next call is this one again, or else <see cref="Prepare"/>.
    /// </summary>
    public abstract void Step(bool observed);

    /// <summary>The latest point.</summary>
    public abstract ReadOnlySpan<T> Current();

    /// <summary>The average since the last restart; empty if the method keeps none.</summary>
    public virtual ReadOnlySpan<T> Average() => default;

    public virtual ReadOnlySpan<T> Drift() => default;

    /// <summary>Rebalances, and begins a new epoch at the average or at the latest point.</summary>
    public virtual void Restart(bool fromAverage) => Start(fromAverage ? Average() : Current());

    /// <summary>Finishes a restart that the token interrupted. No step is taken while the token is cancelled.</summary>
    public virtual void Resume()
    {
    }
}

/// <summary>All that a certifier may see of a method.</summary>
internal interface IDrifting<T>
{
    /// <summary>Whether the method sees signs of a ray, so that a search is worth making out of turn.</summary>
    bool IsRunningAway { get; }

    /// <summary>The direction in which the iterates are drifting; empty if the method does not know.</summary>
    ReadOnlySpan<T> Drift();
}

/// <summary>What has changed since a stepper was last prepared.</summary>
[Flags]
internal enum Changes
{
    None = 0,

    /// <summary>Costs, bounds, weights or right-hand sides.</summary>
    Vectors = 1,

    /// <summary>Matrix values, or anything behind a callback.</summary>
    Operators = 2,

    All = Vectors | Operators,

    /// <summary>The run must be the same as that of a new solver.</summary>
    Cold = 4,
}
