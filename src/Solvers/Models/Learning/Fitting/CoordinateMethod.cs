namespace HpcSaddle.Solvers;

/// <summary>
/// Randomised coordinate descent for a <see cref="LearningModel{T}"/>: on the features for the squared loss, and on the
/// samples for the SVM. A step costs the entries of one column or row, and coordinates that have settled are set aside.
/// Where that is slow, conjugate gradients take over on the nonzero weights, and <see cref="NewtonMethod"/> for the SVM.
/// </summary>
public sealed class CoordinateMethod : Method
{
    // About 70 passes, roughly what Newton's method needs on easy data: so neither choice loses by much.
    private const int SvmRounds = 12;

    /// <inheritdoc/>
    public override string Name => "coordinate";

    /// <inheritdoc/>
    public override string Description => "Randomised coordinate descent, for lasso, ridge, elastic net and the SVM.";

    /// <summary>Fixes the order of the coordinates. Equal seeds give equal runs.</summary>
    public int Seed { get; init; }

    internal override string? Missing<T>(SaddleProblem<T> problem) => "a learning model with the squared or the hinge loss";

    internal Stepper<T> CreateStepper<T>(TrainingSet data, SolveContext context)
        where T : unmanaged, IFloatingPointIeee754<T> => data.IsRegression
        ? new FeatureCoordinateStepper<T>(data, context, Seed)
        : new HandOverStepper<T>(new SampleCoordinateStepper<T>(data, context, Seed), new NewtonStepper<T>(data, context), SvmRounds);
}
