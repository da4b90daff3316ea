namespace HpcSaddle.Solvers;

/// <summary>How <see cref="DippaMethod"/> solves the linear system of each iteration.</summary>
public enum DippaLinearSolver
{
    /// <summary>Conjugate gradients, which take several times fewer products.</summary>
    ConjugateGradients,

    /// <summary>APFB, as in the paper.</summary>
    Apfb,
}
