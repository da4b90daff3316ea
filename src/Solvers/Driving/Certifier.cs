namespace HpcSaddle.Solvers;

/// <summary>How good a point is. <c>Error</c> is the smallest tolerance that it meets, and NaN for a broken point.</summary>
internal readonly record struct Certificate(double Objective, double Gap, double PrimalResidual, double DualResidual, double Error)
{
    public static Certificate NotANumber => new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN) { Violation = double.NaN };

    /// <summary>What restarts follow: a measure that falls steadily as a method converges.</summary>
    public double Merit { get; init; } = Error;

    /// <summary>The smallest tolerance to which the point meets the constraints, where a certifier finds rays.</summary>
    public double Violation { get; init; }
}

/// <summary>The outcome of a search for rays.</summary>
/// <param name="Status">What is proved, or <see cref="SolveStatus.NotSolved"/>.</param>
/// <param name="Evidence">By what factor the best ray so far proves any solution to be longer than the iterate.</param>
/// <param name="Descends">Whether there is a ray of descent, which lacks only a feasible point to be a proof.</param>
internal readonly record struct Finding(SolveStatus Status = SolveStatus.NotSolved, double Evidence = 0, bool Descends = false);

/// <summary>
/// A model's judge of points z, laid out as in <see cref="SaddleProblem{T}"/>. It shares no state with the method. A long
/// member may stop at <see cref="SolveContext.MustPause"/>, and goes on when it is next called with the same point.
/// </summary>
internal abstract class Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether <see cref="FindRay"/> can succeed, so that an iterate which runs away is worth following.</summary>
    public virtual bool FindsRays => false;

    /// <summary>Whether the certifier's buffers are part of the answer. The reported point is then always the last one evaluated.</summary>
    public virtual bool HoldsAnswer => true;

    /// <summary>Takes in the present data.</summary>
    public virtual void BeginRun()
    {
    }

    /// <summary>Makes z a point that a method may start from.</summary>
    public abstract void MoveIntoDomain(Span<T> z);

    /// <summary>Certifies a finite point. The result depends on z and the data alone; after a pause it is true, but weaker.</summary>
    public abstract Certificate Evaluate(ReadOnlySpan<T> z);

    /// <summary>Looks for a proof that the problem has no solution, at z and along <see cref="Stepper{T}.Drift"/>.</summary>
    public virtual Finding FindRay(ReadOnlySpan<T> z, in Certificate certificate, IDrifting<T> method, long iterations) => default;

    /// <summary>A guess at the exact solution near z, or empty. It is certified like any point, and the method never sees it.</summary>
    public virtual ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations) => default;

    /// <summary>
    /// Asked after a point and its polish have been certified. A model that gives its method a simpler problem than its own
    /// may change that one here, and says what changed. The method then starts again from the best point.
    /// </summary>
    public virtual Changes Reconsider() => Changes.None;
}
