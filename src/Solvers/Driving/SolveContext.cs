namespace HpcSaddle.Solvers;

/// <summary>
/// What the driver tells a method and a certifier, and the counts of the method's work.
/// </summary>
internal sealed class SolveContext(SolverOptions options)
{
    private Budget _budget = Budget.Until(default);

    public SolverOptions Options { get; } = options;

    /// <summary>Null on one thread. It is started last, so read it at each use and not in a constructor.</summary>
    public WorkerTeam? Team { get; set; }

    /// <summary>Null in one process.</summary>
    public Processes? Processes { get; init; }

    /// <summary>Which ranges of z the processes split. A model sets it before it builds its stepper and its certifier.</summary>
    public Split Split { get; set; }

    /// <summary>For what may differ from one process to the next, whichever range it comes from.</summary>
    public Spread Everywhere => new(Processes, isSplit: true);

    /// <summary>The limits of the call in progress, set-up included.</summary>
    public ref Budget Budget => ref _budget;

    /// <summary>Among processes it changes only in a collective, and on all at once. So read it afresh after one.</summary>
    public CancellationToken Cancellation => _budget.Cancellation;

    /// <summary>Whether <see cref="MustPause"/> has stopped some work. The driver then asks for that work again in its next call.</summary>
    public bool IsPaused { get; set; }

    /// <summary>Whether the objective is known to have no bound, so that a method should drop it and find any feasible point.</summary>
    public bool SeeksFeasibility { get; set; }

    /// <summary>The least error of the run, as of the last check.</summary>
    public double BestError { get; set; }

    /// <summary>The last <see cref="Finding.Evidence"/>.</summary>
    public double RayEvidence { get; set; }

    /// <summary>Whether a method that could not drop the objective is following a ray, so that its travel says nothing about its steps.</summary>
    public bool FollowsRay => double.IsPositiveInfinity(RayEvidence);

    /// <summary>The limit of a drift depends on the steps, so they must hold still for a ray to become exact.</summary>
    public bool HoldsScales => RayEvidence >= 3;

    public long GradientCalls { get; set; }

    public long OperatorProducts { get; set; }

    /// <summary>Both counts. Work that is not the method's, or that will be done again, puts them back.</summary>
    public (long GradientCalls, long Products) Counts
    {
        get => (GradientCalls, OperatorProducts);
        set => (GradientCalls, OperatorProducts) = value;
    }

    /// <summary>Where the entries of one range of z lie.</summary>
    public Spread Over(Split range) => new(Processes, (Split & range) != 0);

    /// <summary>
    /// Asked by a loop inside a step or a certificate, after a round that was not its last. On true it keeps its state and
    /// returns, as do its callers, and the same call made again goes on from there. So any slice of time makes progress.
    /// </summary>
    public bool MustPause() => _budget.IsOver && (IsPaused = true);

    public void Multiply<T>(LinearOperator<T> matrix, ReadOnlySpan<T> x, Span<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OperatorProducts++;
        matrix.Multiply(x, y, Team);
    }

    public void MultiplyTransposed<T>(LinearOperator<T> matrix, ReadOnlySpan<T> x, Span<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OperatorProducts++;
        matrix.MultiplyTransposed(x, y, Team);
    }

    public void Gradient<T>(SmoothFunction<T> function, ReadOnlySpan<T> point, Span<T> gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        GradientCalls++;
        function.Gradient(point, gradient);
        function.Faults?.Watch(nameof(function.Gradient), gradient, point);
    }

    /// <summary>The operator's norm; NaN when cancelled.</summary>
    public double Norm<T>(NormEstimator<T> estimator, LinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T> => Count(estimator, estimator.Estimate(matrix, Team, Cancellation));

    /// <summary>The same in lent vectors, two as long as the rows and two as the columns.</summary>
    public double Norm<T>(NormEstimator<T> estimator, LinearOperator<T> matrix, Span<T> u, Span<T> nextU, Span<T> v, Span<T> nextV)
        where T : unmanaged, IFloatingPointIeee754<T> => Count(estimator, estimator.Estimate(matrix, u, nextU, v, nextV, Team, Cancellation));

    private double Count<T>(NormEstimator<T> estimator, double norm)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        OperatorProducts += double.IsNaN(norm) ? 0 : estimator.Products;
        return norm;
    }
}
