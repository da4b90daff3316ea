namespace HpcSaddle.Solvers;

/// <summary>
/// Keeps a step as long as the local Lipschitz constant allows. A trial is judged by its load: the step times the constant
/// that it met, and NaN if it met something that is not finite.
/// </summary>
/// <param name="size">The first step to try.</param>
/// <param name="limit">The largest load under which the method converges, with a margin.</param>
internal struct StepControl(double size, double limit)
{
    /// <summary>More than enough to shrink a step from any sensible guess.</summary>
    public const int MaxTrials = 100;

    private const double Aim = 0.9, SlowGrowth = 1.02, FastGrowth = 2, LargestCut = 0.1;

    public double Size { get; private set; } = size;

    /// <summary>Whether a trial may stand. If not, the step has been shortened for the next.</summary>
    public bool Accepts(double load)
    {
        if (load <= limit)
        {
            return true;
        }

        Size *= double.IsFinite(load) ? Math.Max(LargestCut, Aim * limit / load) : LargestCut;
        return false;
    }

    /// <summary>Sets the next step from the load of the one that stood. Near the limit it grows slowly, so few trials fail.</summary>
    public void Adapt(double load) => Size *= Math.Min(Aim * limit / load, load < 1e-3 * limit ? FastGrowth : SlowGrowth);
}
