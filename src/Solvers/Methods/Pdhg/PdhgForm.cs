namespace HpcSaddle.Solvers;

/// <summary>A problem as PDHG works on it: its layout, its step sizes, and the two half steps.</summary>
internal abstract class PdhgForm<T>(int columns, int rows, bool hasSteps, SolveContext context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the largest safe step that is taken. The norm estimate errs upwards too.</summary>
    protected const double StepShare = 0.99;

    /// <summary>How far the primal weight may leave its first guess, unless the form knows better.</summary>
    protected const double WeightReach = 1e14;

    public virtual double CertificateCost => 3;

    protected SolveContext Context { get; } = context;

    protected PdhgSide<T> X { get; } = new(columns, reflects: true, hasSteps);

    protected PdhgSide<T> Y { get; } = new(rows, reflects: false, hasSteps);

    public abstract void Prepare(Changes changes);

    public abstract void Load(ReadOnlySpan<T> z);

    /// <summary>The primal weight to begin with, after <see cref="Load"/>.</summary>
    public abstract PrimalWeight FirstWeight();

    public abstract void SetWeight(double weight);

    /// <summary>Both half steps, with this weight on the new point against the anchor.</summary>
    public abstract void Step(T weight, bool observed);

    /// <summary>The length of the last observed step zh - z, in the norm in which the iteration is nonexpansive.</summary>
    public abstract double FixedPointError();

    /// <summary>Whether the form no longer stands for the problem well enough, and needs a restart to catch up.</summary>
    public virtual bool IsOutdated(double error, long steps) => false;

    /// <summary>zh of the last observed step.</summary>
    public abstract ReadOnlySpan<T> Proposal();

    /// <summary>zh - z of the last observed step, if the form has a use for it.</summary>
    public virtual ReadOnlySpan<T> Drift() => default;

    /// <summary>Decides what the restart will change.</summary>
    public virtual void BeginRestart(long steps)
    {
    }

    /// <summary>Makes zh the point and the anchor. False if the token interrupted that, and it must be called again.</summary>
    /// <param name="ratio">How far y has moved over how far x has; NaN if the weight should not learn from this epoch.</param>
    public abstract bool TryFinishRestart(out double ratio);

    /// <summary>Completes <see cref="FixedPointError"/> from |dx|^2 / tau + |dy|^2 / sigma. Uses up the reflected point.</summary>
    protected double WithCrossTerm(double squares, LinearOperator<T> matrix)
    {
        Context.MultiplyTransposed(matrix, Y.Move, X.Reflected);
        return Math.Sqrt(Math.Abs(squares - (2 * Reduction.Dot<T>(X.Move, X.Reflected, Context.Team))));
    }
}
