namespace HpcSaddle.Solvers;

/// <summary>
/// A form with a step for each entry, from <see cref="LearntScales{T}"/>. It decides which epochs they and the weight learn from.
/// </summary>
internal abstract class LearntForm<T>(int columns, int rows, SolveContext context, MatrixSpread spread = default)
    : PdhgForm<T>(columns, rows, hasSteps: true, context, spread)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // As a share of all steps so far.
    private const double ShortestLesson = 0.05;
    private const double EvidenceToHoldWeight = 1e3;

    private (double Least, double Most) _ratios;
    private long _lastLesson, _lastScales;

    protected abstract LearntScales<T> Scaling { get; }

    protected abstract LinearOperator<T> Matrix { get; }

    /// <summary>Whether it is curvature that limits each side's move, so that a weight in its favour would only slow the other.</summary>
    protected abstract (bool X, bool Y) CurvatureLimits { get; }

    /// <summary>The iterations that must pay for new scales.</summary>
    protected virtual long ScalesInterval => 0;

    public override void Load(ReadOnlySpan<T> z)
    {
        base.Load(z);
        _lastLesson = _lastScales = 0;
    }

    public override double FixedPointError() => WithCrossTerm(SquaredMove(X, Spread.Columns) + SquaredMove(Y, Spread.Rows), Matrix);

    protected override Lesson Learn(bool wasCutShort, long steps)
    {
        // A short epoch, or one cut off to revise the set, says little about the way ahead, so it counts with the next.
        if (wasCutShort || steps - _lastLesson < ShortestLesson * steps)
        {
            return Lesson.Postponed;
        }

        _lastLesson = steps;
        (bool limitsX, bool limitsY) = CurvatureLimits;
        _ratios = (limitsX ? PrimalWeight : 0, limitsY ? PrimalWeight : double.PositiveInfinity);

        if (Context.HoldsScales || steps - _lastScales < ScalesInterval)
        {
            return Context.RayEvidence >= EvidenceToHoldWeight ? Lesson.Discarded : Lesson.Weight;
        }

        _lastScales = steps;
        Scaling.Learn(LessonStart, Z);
        return Lesson.WeightAndSteps;
    }

    protected override double TravelRatio() =>
        Scaling.DistanceRatio(LessonStart, Z, PrimalWeight) is var ratio && ratio > 0
            ? Math.Clamp(ratio, _ratios.Least, _ratios.Most)
            : ratio;

    private double SquaredMove(PdhgSide<T> vectors, Spread side) =>
        side.Sum(MetricNorm.Squared(side.Counted<T>(vectors.Move), side.Counted<T>(vectors.Steps), Context.Team));
}
