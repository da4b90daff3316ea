namespace HpcSaddle.Solvers;

/// <summary>How a call ended. Every status comes with the best point found and its true residuals.</summary>
public enum SolveStatus
{
    /// <summary>Nothing has run since the solver was created or its data changed.</summary>
    NotSolved,

    /// <summary>The returned point's certificate meets the tolerance.</summary>
    Optimal,

    /// <summary>A ray proves that no point meets the constraints.</summary>
    Infeasible,

    /// <summary>The returned point is feasible, and a ray proves that the objective has no bound.</summary>
    Unbounded,

    /// <summary>The call used up its iterations. Another call resumes the run.</summary>
    IterationLimit,

    /// <summary>The call used up its time. Another call resumes the run.</summary>
    TimeLimit,

    /// <summary>The token or the progress callback stopped the call. Another call resumes the run.</summary>
    Cancelled,

    /// <summary>The iterates stopped being finite, rounding keeps them from the tolerance, or a run without limits has stopped making progress.</summary>
    NumericalError,
}
