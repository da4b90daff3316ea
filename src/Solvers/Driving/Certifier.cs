namespace HpcSaddle.Solvers;

/// <summary>How good a point is. <c>Error</c> is the smallest tolerance that it meets, and NaN for a broken point.</summary>
internal readonly record struct Certificate(double Objective, double Gap, double PrimalResidual, double DualResidual, double Error)
{
    public static Certificate NotANumber => new(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN);
}

/// <summary>
/// A model's judge of points z, laid out as in <see cref="SaddleProblem{T}"/>. It shares no state with the method. When a
/// call to the solver returns, the last point evaluated is the reported one, so a certifier's buffers can be the answer.
/// </summary>
internal abstract class Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether <see cref="FindRay"/> can succeed, so that an iterate which runs away is worth following.</summary>
    public virtual bool FindsRays => false;

    /// <summary>Called as a run begins: takes in the present data, and makes z a point that a method may start from.</summary>
    public abstract void MoveIntoDomain(Span<T> z);

    /// <summary>Certifies a finite point. The result depends on z and the data alone.</summary>
    public abstract Certificate Evaluate(ReadOnlySpan<T> z);

    /// <summary>
    /// Looks for a proof that the problem has no solution, just after z was evaluated, and gives its status or
    /// <see cref="SolveStatus.NotSolved"/>.
    /// </summary>
    public virtual SolveStatus FindRay(ReadOnlySpan<T> z, Stepper<T> stepper, long iterations) => SolveStatus.NotSolved;

    /// <summary>A guess at the exact solution near z, or empty. It is certified like any point, and the method never sees it.</summary>
    public virtual ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations) => default;
}
