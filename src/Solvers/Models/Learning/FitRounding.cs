namespace HpcSaddle.Solvers;

/// <summary>
/// What rounding hides from a fit's certificate. Both parts go with t_j = sum_i |a_ij y_i|, the terms of a correlation. Those
/// cost a pass over the features, so they are found only when the bound |a_j| |y| says that they could matter.
/// </summary>
internal sealed class FitRounding<T>(TrainingSet data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A doubt that is a smaller share of the penalty's slope is left alone, which keeps the usual gap a strict bound.
    private const double Noticeable = 1e-3, Negligible = 1e-6;

    private readonly Buffer<double> _terms = new(data.Variables);
    private bool _hasTerms;
    private double _dualNorm;

    /// <summary>The part of the last <see cref="Allowance"/> that is the squared loss of the scores' own rounding.</summary>
    public double OfScores { get; private set; }

    /// <summary>The share of its terms by which a correlation is in doubt.</summary>
    private static double Doubt => Math.Max(TrainingSet.CorrelationDoubt, 2 * Precision.Epsilon<T>());

    /// <summary>
    /// Moves each correlation that no dual point could resolve, such as a timestamp's, within its doubt towards the value that
    /// would make its weight optimal. That is a relative change of that feature by at most <see cref="Doubt"/>.
    /// Gives the sum of weight times move.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public double Forgive(Span<double> correlations, ReadOnlySpan<double> variables, ReadOnlySpan<double> duals, double objective)
    {
        _hasTerms = false;
        _dualNorm = data.OverSamples.Norm(Reduction.Norm(duals));
        double noticeable = Noticeable * (data.L1 + Math.Sqrt(2 * data.L2 * objective)), moved = 0;
        if (!(Doubt * data.Design.LargestNorm * _dualNorm > noticeable))
        {
            return 0;
        }

        FindTerms(duals);
        for (int j = 0; j < data.Design.Features; j++)
        {
            double doubt = Doubt * _terms[j], weight = variables[j], correlation = correlations[j];
            if (doubt > noticeable && double.IsFinite(doubt))
            {
                double ideal =
                    weight == 0 ? Math.Clamp(correlation, -data.L1, data.L1) : -Math.CopySign(data.L1, weight) - (data.L2 * weight);
                correlations[j] = Math.Clamp(ideal, correlation - doubt, correlation + doubt);
                moved += weight * (correlations[j] - correlation);
            }
        }

        return moved;
    }

    /// <summary>
    /// The part of a gap that rounding the fit to T could cause, summed over the samples. Ask after <see cref="Forgive"/>.
    /// </summary>
    [MethodImpl(Compile.Hot)]
    public double Allowance(ReadOnlySpan<double> variables, ReadOnlySpan<double> duals, double gap)
    {
        DesignMatrix design = data.Design;
        double epsilon = Precision.Epsilon<T>();
        double level = design.HasIntercept ? Math.Abs(design.Intercept(variables)) + Math.Abs(design.Constant * variables[^1]) : 0;
        double scores = SumOfSizes(variables, design.Norms), length = scores + (level * Math.Sqrt(data.AllSamples));

        // The slopes add up to 0, so to first order rounding the intercept to T costs nothing. Adding it to the scores does.
        double allowance = Precision.Epsilon<double>() * level * data.OverSamples.Sum(Reduction.L1Norm(duals));
        OfScores = data.IsRegression && double.IsFinite(length * length) ? 0.5 * (epsilon * length) * (epsilon * length) : 0;
        allowance += OfScores;
        if (epsilon * scores * _dualNorm > Negligible * gap)
        {
            FindTerms(duals);
            allowance += epsilon * SumOfSizes(variables, _terms);
        }

        return double.IsFinite(allowance) ? allowance : 0;
    }

    private double SumOfSizes(ReadOnlySpan<double> variables, ReadOnlySpan<double> sizes) =>
        2 * GapSums.HalfDeviation(variables[..data.Design.Features], 0, sizes[..data.Design.Features]);

    private void FindTerms(ReadOnlySpan<double> duals)
    {
        if (!_hasTerms)
        {
            data.Design.SumTerms(duals, _terms);
            _hasTerms = true;
        }
    }
}
