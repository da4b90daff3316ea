namespace HpcSaddle.Solvers;

/// <summary>
/// A truncated Newton method on the weights, of the kind in LIBLINEAR. With the slopes
/// y and curvatures D of the losses at the scores t = Aw:
/// <code>
/// g = A'y + L2 w
/// solve (A'DA + L2) s = -g, roughly, by conjugate gradients
/// w += (the step that minimises along s) s
/// </code>
/// An iteration is one step of the conjugate gradients. The hinge is rounded off about the present dual point, which
/// then moves while the rounding tightens: the augmented Lagrangian method, which ends at the exact hinge.
/// </summary>
internal sealed class NewtonStepper<T>(TrainingSet data, SolveContext context) : FittingStepper<T>(data, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxLineTrials = 60;

    // Relative to the dual variables, whose rounding it multiplies.
    private const double MaxSharpness = 1e5;

    private readonly Buffer<double> _weights = new(data.Variables), _correlations = new(data.Variables), _gradient = new(data.Variables);
    private readonly Buffer<double> _scores = new(data.Samples), _direction = new(data.Samples), _curvatures = new(data.Samples);
    private readonly Buffer<double> _slopes = new(data.Samples), _summedSlopes = new(data.Samples);
    private readonly Buffer<double> _centre = new(data.Task == LearningTask.Svm ? data.Samples : 0);
    private readonly NewtonSystem _system = new(data, context);
    private double _sharpness, _firstGap, _goal, _preconditionedCurvature, _largestSummed;

    private bool IsHinge => Data.Task == LearningTask.Svm;

    public override void Prepare(Changes changes)
    {
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        Elementwise.Convert<T, double>(z[..Data.Variables], _weights);
        Elementwise.Convert<T, double>(z.Slice(Data.Variables, _centre.Length), _centre);
        Data.Design.Score(_weights, _scores, Context.Team);
        Context.OperatorProducts++;
        _direction.Span.Clear();
        ForgetSums();
        (_sharpness, _firstGap) = (1, 0);
        Differentiate(0);
        _preconditionedCurvature = double.PositiveInfinity;
        BeginNewtonStep();
    }

    public override void Step(bool observed)
    {
        LooksSolved = false;
        if (!_system.Advance(_curvatures, _goal))
        {
            return;
        }

        Context.Multiply(Data.Design.Matrix, _system.Solution, _direction);
        double step = SearchLine();
        Elementwise.Combine(1, _weights, step, _system.Solution, _weights.Span, Context.Team);
        Elementwise.Combine(1, _scores, step, _direction, _scores.Span, Context.Team);
        BeginNewtonStep();
    }

    public override ReadOnlySpan<T> Current()
    {
        // Only for the squared loss is an unfinished Newton step sure to be an improvement.
        Span<double> weights = _system.Scratch;
        Elementwise.Combine(1, _weights, Data.IsRegression ? 1 : 0, _system.Solution, weights, Context.Team);
        Elementwise.Convert<double, T>(weights, PointWeights);
        Elementwise.Convert<double, T>(_slopes, PointDuals);
        return Point;
    }

    private void BeginNewtonStep()
    {
        double loss = Data.Loss(_scores, Context.Team), penalty = Data.Penalty<double>(_weights, Context.Team);
        double allowed = AllowedGap(loss + penalty);
        _system.Calibrate(_slopes, allowed);
        double gap = UpdateGradient(), rounding = IsHinge ? RoundingGap(loss) : 0;
        LooksSolved = !(gap + rounding > allowed);
        if (IsHinge)
        {
            gap = Sharpen(gap, isCentred: gap <= 0.2 * rounding, penalty);
        }

        // A logistic fit that separates its classes, or just the samples with a huge entry, loses their curvature on the way.
        double curvature = IsHinge ? _sharpness : Data.OverSamples.Sum(Reduction.Sum<double>(_curvatures, Context.Team));
        if (IsHinge || _system.HasHugeFeature
            || !(curvature > 0.01 * _preconditionedCurvature && curvature < 100 * _preconditionedCurvature))
        {
            _system.Precondition(_curvatures);
            _preconditionedCurvature = curvature;
        }

        // The gap goes with the gradient's square. A quadratic needs no second Newton step, save for rounding.
        _firstGap = Math.Max(_firstGap, gap);
        double forcing = Data.IsRegression ? 1e-12 : IsHinge ? 0.01 : Math.Min(0.03, Math.Sqrt(gap / _firstGap));
        _goal = Math.Max(forcing * gap, Math.Min(0.3 * allowed, 0.1 * gap));
        _system.Begin(_gradient, IsHinge ? _sharpness : Math.Min(1, curvature));
    }

    /// <summary>
    /// Moves the hinge's centre once the rounded problem is solved, and sets its sharpness. Gives the gradient's new gap.
    /// </summary>
    private double Sharpen(double gap, bool isCentred, double penalty)
    {
        double size = Math.Min(1, Math.Max(LargestSlope(), penalty));
        double sharpest = size > 0 ? MaxSharpness * size : _sharpness;
        if (!isCentred && _sharpness <= 10 * sharpest)
        {
            return gap;
        }

        if (isCentred)
        {
            _slopes.Span.CopyTo(_centre);
        }

        _sharpness = Math.Min(3 * _sharpness, sharpest);
        Differentiate(0);
        return UpdateGradient();
    }

    /// <summary>Gives the part of the gap that the gradient accounts for. Only the samples whose slope changed cost anything.</summary>
    private double UpdateGradient()
    {
        // The sums keep the rounding of the largest slopes that went into them, which shrunken slopes or a huge feature would show.
        double size = LargestSlope();
        if (size < 0.01 * _largestSummed || _system.HasHugeFeature)
        {
            ForgetSums();
        }

        _largestSummed = Math.Max(_largestSummed, size);
        Elementwise.Combine(1, _slopes, -1, _summedSlopes, _summedSlopes.Span, Context.Team);
        Data.Design.SumRows(_summedSlopes, _gradient, Context.Team);
        Context.OperatorProducts++;
        _slopes.Span.CopyTo(_summedSlopes);
        Elementwise.Combine(1, _correlations, 1, _gradient, _correlations.Span, Context.Team);
        Elementwise.Combine(1, _correlations, Data.L2, _weights, _gradient.Span, Context.Team);
        _correlations[Data.Design.Features..].CopyTo(_gradient[Data.Design.Features..]);
        return _system.Gap(_gradient);
    }

    private double LargestSlope() => Data.OverSamples.Max(Reduction.MaxNorm<double>(_slopes, Context.Team));

    private void ForgetSums()
    {
        _summedSlopes.Span.Clear();
        _correlations.Span.Clear();
        _largestSummed = 0;
    }

    /// <summary>The rest of the hinge's gap: the sum of hinge(t) + hinge*(y) - y t.</summary>
    private double RoundingGap(double loss)
    {
        (double conjugates, double products) = Data.Sum(
            (Reduction.Dot(_slopes, Data.Labels, Context.Team), Reduction.Dot<double>(_slopes, _scores, Context.Team)));
        return loss + conjugates - products;
    }

    /// <summary>Newton's method on the derivative along the line, inside a bracket. Derivatives outlast values under rounding.</summary>
    private double SearchLine()
    {
        ReadOnlySpan<double> move = _system.Solution[..Data.Design.Features];
        double linear = Data.L2 * Reduction.Dot(move, _weights[..move.Length], Context.Team), quadratic = Data.L2 * Reduction.Dot(move, move, Context.Team);
        double enough = 0.05 * Math.Abs(Reduction.Dot(_gradient, _system.Solution, Context.Team));
        double low = 0, high = double.PositiveInfinity, step = 1;
        for (int trial = 1; ; trial++)
        {
            (double slope, double curvature) = Data.Sum(Differentiate(step));
            slope += linear + (step * quadratic);
            if (!(Math.Abs(slope) > enough) || trial == MaxLineTrials || high - low < 1e-3 * low)
            {
                return step;
            }

            (low, high) = slope < 0 ? (step, high) : (low, step);
            double next = Math.Min(step - (slope / (curvature + quadratic)), 4 * step);

            // Where every loss is flat, a huge feature makes the step too long by any factor, and halving would never get there.
            step = low == 0 && trial > 8 ? Math.ScaleB(high, 7 - trial)
                : next > low && next < high ? next
                : double.IsFinite(high) ? 0.5 * (low + high) : 2 * step;
        }
    }

    /// <summary>Sets the slopes and curvatures at a step along the line, and gives this process's part of the derivatives.</summary>
    private (double Slope, double Curvature) Differentiate(double step)
    {
        var line = new LossLine(_scores, _direction, Data.Labels, _slopes, _curvatures);
        return Data.IsRegression ? line.Squared(step, Context.Team)
            : IsHinge ? line.RoundedHinge(step, _centre, _sharpness, Context.Team)
            : line.Logistic(step, Context.Team);
    }
}
