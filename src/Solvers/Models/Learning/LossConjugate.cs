namespace HpcSaddle.Solvers;

/// <summary>The maximizer's cost in a learning model: the conjugates of the losses of some consecutive samples.</summary>
internal sealed class LossConjugate<T>(LearningTask task, Buffer<T> labels, int first, int count) : ProxFunction<T>(count)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override double StrongConvexity => task switch { LearningTask.Svm => 0, LearningTask.Logistic => 4, _ => 1 };

    internal override bool IsSeparable => true;

    private ReadOnlySpan<T> Labels => labels.Slice(first, Dimension);

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        switch (task)
        {
            case LearningTask.Svm:
                Proximal.HingeConjugate(point, stepSize, T.One, Labels, destination, team);
                break;
            case LearningTask.Logistic:
                Proximal.LogisticConjugate(point, stepSize, T.One, Labels, destination, team);
                break;
            default:
                Elementwise.Combine(T.One / (T.One + stepSize), point, -stepSize / (T.One + stepSize), Labels, destination, team);
                break;
        }
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => task switch
    {
        LearningTask.Svm => Margins<T>.Sum(new HingeLoss<T>.ConjugateValue(T.One), point, Labels),
        LearningTask.Logistic => Margins<T>.Sum(new LogisticLoss<T>.ConjugateValue(T.One), point, Labels),
        _ => (0.5 * Reduction.Dot(point, point)) + Reduction.Dot(point, Labels),
    };
}
