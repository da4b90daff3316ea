namespace HpcSaddle.Solvers;

/// <summary>
/// The duality gap of a learning model, in double. For any y in the domain of the losses' conjugate, which with an
/// intercept must also sum to 0, the objective is at least
/// <code>
/// - sum loss*(y) - penalty*(-A'y)
/// </code>
/// The y that is used is the method's, moved into that domain. The gap is judged against max(1, objective) by the test
/// of norms, and by the unit-free test against the objective, after taking off what <see cref="FitRounding{T}"/> allows.
/// </summary>
internal sealed class GapCertifier<T>(TrainingSet data, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<double> _variables = new(data.Variables), _correlations = new(data.Variables), _duals = new(data.Samples);

    // For a regression, the scores less the labels.
    private readonly Buffer<double> _residuals = new(data.IsRegression ? data.Samples : 0);
    private readonly Buffer<T> _stretched = new(data.Task == LearningTask.Svm ? data.Variables + data.Samples : 0);
    private readonly FitRounding<T> _rounding = new(data);
    private double _loss;

    /// <summary>The feasible dual point of the last certificate.</summary>
    public ReadOnlySpan<double> Duals => _duals;

    public override void MoveIntoDomain(Span<T> z)
    {
        if (!data.IsRegression)
        {
            Elementwise.Convert<T, double>(z[data.Variables..], _duals);
            GapSums.ClipDuals(_duals, data.Labels, 1, 1, context.Team);
            Elementwise.Convert<double, T>(_duals, z[data.Variables..]);
        }
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        Score(z);
        _loss = data.Loss(_duals, context.Team);
        double primal = _loss + data.Penalty<double>(_variables, context.Team);
        Elementwise.Combine(1, _duals[.._residuals.Length], -1, data.Labels[.._residuals.Length], _residuals.Span, context.Team);
        Elementwise.Convert<T, double>(z[data.Variables..], _duals);
        MakeDualsFeasible();
        data.Design.SumRows(_duals, _correlations, context.Team);
        double forgiven = _rounding.Forgive(_correlations, _variables, _duals, primal);
        double dual = data.IsRegression ? RegressionBound() : ClassifierBound() - forgiven;
        double gap = Math.Max(0, primal - (double.IsPositiveInfinity(dual) ? double.NaN : dual));
        if (!double.IsFinite(primal))
        {
            return Certificate.NotANumber;
        }

        // No objective is negative, so one that is all rounding needs no dual point, and gets no allowance from a poor one.
        double allowance = context.Options.Test == OptimalityTest.Norms ? 0 : _rounding.Allowance(_variables, _duals, gap);
        double unitFree = gap <= allowance || primal <= _rounding.OfScores ? 0 : (gap - allowance) / primal;
        (double objective, double meanGap) = (primal / data.AllSamples, gap / data.AllSamples);
        return new(objective, meanGap, 0, 0, context.Options.ErrorOf(meanGap / Math.Max(1, objective), unitFree));
    }

    /// <summary>
    /// An SVM that separates its classes can have a tiny objective, beside which a margin that falls short by mere rounding is
    /// large. Stretching the fit a little clears every margin, and costs the penalty only that little.
    /// </summary>
    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations)
    {
        if (data.Task != LearningTask.Svm || _loss is not (> 0 and < 1e-3))
        {
            return default;
        }

        z.CopyTo(_stretched);
        Elementwise.Scale((1 + _loss + (2 * Precision.Epsilon<T>())).To<T>(), z[..data.Variables], _stretched[..data.Variables]);
        return _stretched;
    }

    /// <summary>Replaces the dual part of z by the losses' slopes at its weights.</summary>
    public void DeriveDuals(Span<T> z)
    {
        Score(z);
        Span<T> duals = z[data.Variables..];
        for (int i = 0; i < duals.Length; i++)
        {
            double label = data.Labels[i], score = _duals[i];
            duals[i] = (data.IsRegression ? score - label
                : data.Task == LearningTask.Logistic ? -label / (1 + Math.Exp(label * score))
                : label * score < 1 ? -label : 0).To<T>();
        }
    }

    /// <summary>Leaves the scores in the duals' place.</summary>
    private void Score(ReadOnlySpan<T> z)
    {
        // The point that counts is the one that the user gets, whose intercept is rounded to T.
        Elementwise.Convert<T, double>(z[..data.Variables], _variables);
        data.Design.SetIntercept<double>(_variables, data.Design.Intercept(z[..data.Variables]).To<T>().ToDouble());
        data.Design.Score(_variables, _duals, context.Team);
    }

    private void MakeDualsFeasible()
    {
        if (!data.IsRegression)
        {
            // Shrinking the heavier class balances the sum and stays in the box.
            (double positive, double negative) = GapSums.ClipDuals(_duals, data.Labels, 1, 1, context.Team);
            if (data.Design.HasIntercept)
            {
                (positive, negative) = data.Sum((positive, negative));
                GapSums.ClipDuals(_duals, data.Labels, positive > negative ? negative / positive : 1, negative > positive ? positive / negative : 1, context.Team);
            }
        }
        else if (data.Design.HasIntercept)
        {
            double sum = data.OverSamples.Sum(Reduction.Sum<double>(_duals, context.Team));
            Elementwise.Scale<double>(1, _duals, _duals, context.Team, -sum / data.AllSamples);
        }
    }

    private double ClassifierBound() => -PenaltyConjugate() - data.OverSamples.Sum(data.Task == LearningTask.Svm
        ? Reduction.Dot(_duals, data.Labels, context.Team)
        : Reduction.MaxNorm<double>(_duals, context.Team) == 0 ? 0 // A cold start needs no logarithms.
        : Margins<double>.Sum(new LogisticLoss<double>.ConjugateValue(1), _duals, data.Labels));

    /// <summary>The better of y itself and of y shrunk until |A'y| is at most L1 everywhere, where the penalty's conjugate is 0.</summary>
    private double RegressionBound()
    {
        // y'b is taken as w'A'y - y'(Aw - b). Labels far from 0 would multiply the rounding left in the sum of y.
        ReadOnlySpan<double> correlations = _correlations[..data.Design.Features];
        (double fitted, double squares) = data.Sum(
            (Reduction.Dot<double>(_duals, _residuals, context.Team), 0.5 * Reduction.Dot<double>(_duals, _duals, context.Team)));
        double linear = Reduction.Dot(correlations, _variables[..correlations.Length], context.Team) - fitted;
        double largest = Reduction.MaxNorm(correlations, context.Team);
        double scale = largest <= data.L1 ? 1 : data.L1 / largest, shrunk = -scale * ((scale * squares) + linear);
        double whole = data.L2 > 0 ? -squares - linear - PenaltyConjugate() : double.NegativeInfinity;
        if (whole >= shrunk)
        {
            return whole;
        }

        Elementwise.Scale<double>(scale, _duals, _duals, context.Team);
        return shrunk;
    }

    private double PenaltyConjugate() => GapSums.SquaredExcess(_correlations[..data.Design.Features], data.L1, context.Team) / (2 * data.L2);
}
