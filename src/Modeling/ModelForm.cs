namespace HpcSaddle.Modeling;

/// <summary>What a model is lowered to. It is the first of these that can hold it.</summary>
public enum ModelForm
{
    /// <summary>A bilinear objective, and a probability simplex for each player.</summary>
    MatrixGame,

    /// <summary>One player, with an objective and constraints that are piecewise linear.</summary>
    LinearProgram,

    /// <summary>The same, with squares or quadratic forms in the objective.</summary>
    QuadraticProgram,

    /// <summary>Anything else.</summary>
    SaddleProblem,
}
