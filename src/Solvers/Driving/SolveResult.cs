namespace HpcSaddle.Solvers;

/// <summary>
/// The state of a run and the certificate of its point. A run lasts from one change of data or starting point to the
/// next, and its counts cover all of its calls. A measure that a problem does not have is NaN.
/// </summary>
public readonly record struct SolveResult
{
    /// <summary>How the call ended; <see cref="SolveStatus.NotSolved"/> in a progress report.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The objective, in the problem's own sense. For a game, its value to the row player.</summary>
    public double Objective { get; internal init; }

    /// <summary>The duality gap, in the objective's units.</summary>
    public double Gap { get; internal init; }

    /// <summary>The 2-norm of the constraint violation.</summary>
    public double PrimalResidual { get; internal init; }

    /// <summary>The 2-norm of the violation of stationarity.</summary>
    public double DualResidual { get; internal init; }

    /// <summary>The smallest tolerance that the point meets.</summary>
    public double Error { get; internal init; }

    /// <summary>The method's iterations.</summary>
    public long Iterations { get; internal init; }

    /// <summary>The gradients that the method asked for, one per player and term. Certificates are not counted.</summary>
    public long GradientCalls { get; internal init; }

    /// <summary>The products with an operator or its transpose that the method took. Certificates are not counted.</summary>
    public long OperatorProducts { get; internal init; }

    /// <summary>The time spent in the run's calls, and for the first run in creating the solver.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>Before any call, no measure may pass a user's test.</summary>
    internal static SolveResult None =>
        new() { Objective = double.NaN, Gap = double.NaN, PrimalResidual = double.NaN, DualResidual = double.NaN, Error = double.NaN };
}
