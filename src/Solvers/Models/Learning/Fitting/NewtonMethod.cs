namespace HpcSaddle.Solvers;

/// <summary>
/// A truncated Newton method for a <see cref="LearningModel{T}"/> with no L1 penalty. Badly scaled features barely slow it.
/// A logistic fit opens with steps of limited-memory BFGS, which finish most.
/// </summary>
public sealed class NewtonMethod : Method
{
    /// <inheritdoc/>
    public override string Name => "newton";

    /// <inheritdoc/>
    public override string Description => "Truncated Newton, for ridge, logistic regression and the SVM.";

    internal override string? Missing<T>(SaddleProblem<T> problem) => "a learning model with no L1 penalty";
}
