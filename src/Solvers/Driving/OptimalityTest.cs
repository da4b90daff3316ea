namespace HpcSaddle.Solvers;

/// <summary>Which test a point must pass to be <see cref="SolveStatus.Optimal"/>.</summary>
public enum OptimalityTest
{
    /// <summary>Both of the others. <see cref="SolveResult.Error"/> is the larger of their errors.</summary>
    Both,

    /// <summary>Residuals and gaps against norms of the data. One huge number loosens it, and so do tiny units.</summary>
    Norms,

    /// <summary>Each row, column or strategy against its own size, so that the verdict does not depend on units.</summary>
    UnitFree,
}
