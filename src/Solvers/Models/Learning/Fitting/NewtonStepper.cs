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
/// A logistic fit opens with the directions of a <see cref="SecantMemory"/>, one an iteration. They cost the same two
/// products as a step of the conjugate gradients, but follow the changing curvature and never start afresh.
/// </summary>
internal sealed class NewtonStepper<T>(TrainingSet data, SolveContext context) : FittingStepper<T>(data, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MaxLineTrials = 60;

    // A fit that takes longer is badly conditioned, and there the conjugate gradients do better.
    private const int OpeningSteps = 40;

    // Relative to the dual variables, whose rounding it multiplies.
    private const double MaxSharpness = 1e5;

    private readonly Buffer<double> _weights = new(data.Variables), _gradient = new(data.Variables);
    private readonly Buffer<double> _correlations = new(data.Task == LearningTask.Logistic ? 0 : data.Variables);
    private readonly Buffer<double> _scores = new(data.Samples), _direction = new(data.Samples), _curvatures = new(data.Samples);
    private readonly Buffer<double> _slopes = new(data.Samples);
    private readonly Buffer<double> _summedSlopes = new(data.Task == LearningTask.Logistic ? 0 : data.Samples);
    private readonly Buffer<double> _centre = new(data.Task == LearningTask.Svm ? data.Samples : 0);
    private readonly NewtonSystem _system = new(data, context);
    private readonly SecantMemory? _secants = data.Task == LearningTask.Logistic ? new(data, context.Team) : null;
    private double _sharpness, _firstGap, _goal, _preconditionedCurvature, _largestSummed, _openingAllowed;

    // The secants while they give the directions, and null once Newton's system does.
    private SecantMemory? _opening;

    private bool IsHinge => Data.Task == LearningTask.Svm;

    private LossLine Line => new(_scores, _direction, Data.Labels, _slopes, _curvatures);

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
        if (_secants is not null)
        {
            _openingAllowed = AllowedGap(Objective());
            _system.Calibrate(_slopes, _openingAllowed);
        }

        // Only Newton's steps keep track of the doubt in a huge feature's gradient.
        if (_secants is null || _system.HasHugeFeature)
        {
            BeginNewtonStep();
            return;
        }

        _opening = _secants;
        _opening.Forget();
        _system.PreconditionEvenly(TotalCurvature() / Data.AllSamples);
        JudgeOpening();
    }

    public override void Step(bool observed)
    {
        LooksSolved = false;
        if (_opening is null)
        {
            if (_system.Advance(_curvatures, _goal))
            {
                MoveAlong(_system.Solution);
                BeginNewtonStep();
            }
        }
        else if (_opening.Count < OpeningSteps && _opening.Turn(_gradient, _system.Diagonal))
        {
            _opening.Record(MoveAlong(_opening.Direction));
            JudgeOpening();
        }
        else
        {
            BeginNewtonStep();
        }
    }

    public override ReadOnlySpan<T> Current()
    {
        // Only for the squared loss is an unfinished Newton step sure to be an improvement.
        Span<double> weights = Data.IsRegression ? _system.Scratch : _weights;
        if (Data.IsRegression)
        {
            Elementwise.Combine(1, _weights, 1, _system.Solution, weights, Context.Team);
        }

        Elementwise.Convert<double, T>(weights, PointWeights);
        Elementwise.Convert<double, T>(_slopes, PointDuals);
        return Point;
    }

    /// <summary>Gives the step that it took.</summary>
    private double MoveAlong(ReadOnlySpan<double> move)
    {
        Context.Multiply(Data.Design.Matrix, move, _direction);
        double step = SearchLine(move);
        Elementwise.Combine(1, _weights, step, move, _weights.Span, Context.Team);
        Elementwise.Combine(1, _scores, step, _direction, _scores.Span, Context.Team);
        return step;
    }

    private void JudgeOpening()
    {
        // The objective only falls, so its logarithms can wait until the gap passes against an earlier value.
        double gap = UpdateGradient();
        _openingAllowed = gap > _openingAllowed ? _openingAllowed : AllowedGap(Objective());
        LooksSolved = !(gap > _openingAllowed);
    }

    private double TotalCurvature() => Data.OverSamples.Sum(Reduction.Sum<double>(_curvatures, Context.Team));

    private double Objective() => Data.Loss(_scores, Context.Team) + Data.Penalty<double>(_weights, Context.Team);

    private void BeginNewtonStep()
    {
        _opening = null;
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
        double curvature = IsHinge ? _sharpness : TotalCurvature();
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

    /// <summary>Gives the part of the gap that the gradient accounts for.</summary>
    private double UpdateGradient()
    {
        ReadOnlySpan<double> correlations = Correlate();
        Context.OperatorProducts++;
        int features = Data.Design.Features;
        Elementwise.Combine(1, correlations[..features], Data.L2, _weights[..features], _gradient[..features], Context.Team);
        correlations[features..].CopyTo(_gradient[features..]);
        return _system.Gap(_gradient);
    }

    /// <summary>Gives A'y. Every logistic slope changes in every step; of the others, only those that changed cost anything.</summary>
    private ReadOnlySpan<double> Correlate()
    {
        if (Data.Task == LearningTask.Logistic)
        {
            Data.Design.SumRows(_slopes, _gradient, Context.Team);
            return _gradient;
        }

        // The sums keep the rounding of the largest slopes that went into them, which shrunken slopes or a huge feature would show.
        double size = LargestSlope();
        if (size < 0.01 * _largestSummed || _system.HasHugeFeature)
        {
            ForgetSums();
        }

        _largestSummed = Math.Max(_largestSummed, size);
        Elementwise.Combine(1, _slopes, -1, _summedSlopes, _summedSlopes.Span, Context.Team);
        Data.Design.SumRows(_summedSlopes, _gradient, Context.Team);
        _slopes.Span.CopyTo(_summedSlopes);
        Elementwise.Combine(1, _correlations, 1, _gradient, _correlations.Span, Context.Team);
        return _correlations;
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
    private double SearchLine(ReadOnlySpan<double> move)
    {
        ReadOnlySpan<double> penalised = move[..Data.Design.Features];
        double linear = Data.L2 * Reduction.Dot(penalised, _weights[..penalised.Length], Context.Team);
        double quadratic = Data.L2 * Reduction.Dot(penalised, penalised, Context.Team);
        double descent = Math.Abs(Reduction.Dot(_gradient, move, Context.Team)), enough = 0.05 * descent;
        double low = 0, high = double.PositiveInfinity, step = 1;
        if (_opening is not null)
        {
            // Newton's system gives its direction the right length. Secants do not.
            double guess = descent / (Data.OverSamples.Sum(Line.Curvature(Context.Team)) + quadratic);
            step = guess > 0 && double.IsFinite(guess) ? guess : 1;
        }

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
    private (double Slope, double Curvature) Differentiate(double step) =>
        Data.IsRegression ? Line.Squared(step, Context.Team)
        : IsHinge ? Line.RoundedHinge(step, _centre, _sharpness, Context.Team)
        : Line.Logistic(step, Context.Team);
}
