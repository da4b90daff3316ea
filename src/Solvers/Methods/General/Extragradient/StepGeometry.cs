namespace HpcSaddle.Solvers;

/// <summary>How a method measures distance and takes prox steps. As it stands it is Euclidean, with one step for all of z.</summary>
internal class StepGeometry<T>(SaddleProblem<T> problem, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public SaddleOperator<T> Operator { get; } = new(problem, context);

    protected SaddleProblem<T> Problem { get; } = problem;

    protected SolveContext Context { get; } = context;

    /// <inheritdoc cref="Stepper{T}.Prepare"/>
    public virtual void Prepare(Changes changes)
    {
    }

    /// <summary>Does the long part of <see cref="BeginEpoch"/>. False if the token interrupted it; the same call then goes on.</summary>
    public virtual bool TryGetReady(ReadOnlySpan<T> z) => true;

    /// <summary>Fits the geometry to an epoch's first point, and gives the step to try first in place of the present one.</summary>
    public virtual double BeginEpoch(Epoch epoch, Span<T> z, double step) => step;

    /// <summary>Whether the line search has come to a step which shows that the geometry no longer fits the point.</summary>
    public virtual bool IsOutgrownBy(double step) => false;

    /// <summary>Learns from an epoch that ends at z, after so many iterations of the run.</summary>
    public virtual void EndEpoch(ReadOnlySpan<T> z, long iterations)
    {
    }

    /// <summary>result = argmin of R(v) + direction'v + Distance(v, center)^2 / (2 step). An inner solve may pause.</summary>
    public virtual void Step(ReadOnlySpan<T> center, ReadOnlySpan<T> direction, double step, Span<T> result) =>
        Operator.ProxStep(center, direction, StepSizes.Uniform(step), result);

    /// <summary>The root of twice the Bregman divergence.</summary>
    public virtual double Distance(ReadOnlySpan<T> point, ReadOnlySpan<T> center) => Reduction.Distance(point, center, Context.Team);

    /// <summary>The load of an extragradient trial, from its positive t (F(half) - F(start))'(half - end).</summary>
    public virtual double Load(double change, ReadOnlySpan<T> start, ReadOnlySpan<T> half, ReadOnlySpan<T> end) =>
        change / Distance(half, start) / Distance(end, half);

    /// <summary>About how far a unit step along a direction goes, before the prox, over the length of a point.</summary>
    public virtual double Reach(ReadOnlySpan<T> point, ReadOnlySpan<T> direction) =>
        Reduction.Norm(direction[Problem.Variables], Context.Team) / Reduction.Norm(point, Context.Team);
}
