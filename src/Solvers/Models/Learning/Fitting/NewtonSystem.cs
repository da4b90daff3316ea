namespace HpcSaddle.Solvers;

/// <summary>The system (A'DA + L2) s = -g of a <see cref="NewtonStepper{T}"/>, solved one conjugate-gradient step at a time.</summary>
internal sealed class NewtonSystem(TrainingSet data, SolveContext context)
{
    // A preconditioner takes a fraction of the data's diagonal: all of it would scatter the eigenvalues that
    // the penalty clusters, and none would leave features of different scales unbalanced.
    private const double DiagonalShare = 0.01, EvenShare = 0.03;

    private readonly ConjugateGradients<double> _search = new(data.Variables);
    private readonly Buffer<double> _solution = new(data.Variables), _diagonal = new(data.Variables), _doubts = new(data.Variables);
    private double _interceptDamping;
    private long _stepsLeft;

    public ReadOnlySpan<double> Solution => _solution;

    /// <summary>The preconditioner.</summary>
    public ReadOnlySpan<double> Diagonal => _diagonal;

    /// <summary>Of the last <see cref="Calibrate"/>.</summary>
    public bool HasHugeFeature { get; private set; }

    /// <summary>Free between calls.</summary>
    public Span<double> Scratch => _search.Product;

    /// <summary>What one sample of curvature 1 adds to the intercept's diagonal entry.</summary>
    private double InterceptEntry => data.Design.Constant * data.Design.Constant;

    public void Precondition(ReadOnlySpan<double> curvatures)
    {
        data.Design.SumSquares(curvatures, _diagonal, context.Team);
        context.OperatorProducts++;
        AddPenalty(DiagonalShare);
    }

    /// <summary>As if all samples had the same curvature, which needs no pass over them.</summary>
    [MethodImpl(Compile.Hot)]
    public void PreconditionEvenly(double curvature)
    {
        ReadOnlySpan<double> norms = data.Design.Norms;
        Span<double> diagonal = _diagonal;
        for (int j = 0; j < norms.Length; j++)
        {
            diagonal[j] = curvature * norms[j] * norms[j];
        }

        diagonal[norms.Length..].Fill(curvature * data.AllSamples * InterceptEntry);
        AddPenalty(EvenShare);
    }

    /// <summary>Finds by how much each entry of the gradient is in doubt, if that could matter beside the allowed gap.</summary>
    public void Calibrate(ReadOnlySpan<double> slopes, double allowedGap)
    {
        double length = data.OverSamples.Norm(Reduction.Norm(slopes, context.Team));
        double largest = TrainingSet.CorrelationDoubt * length * data.Design.LargestNorm;
        HasHugeFeature = largest > Math.Sqrt(data.L2 * allowedGap);
        if (HasHugeFeature)
        {
            data.Design.SumTerms(slopes, _doubts);
            context.OperatorProducts++;
            Elementwise.Scale<double>(2 * TrainingSet.CorrelationDoubt, _doubts, _doubts, context.Team);
        }
    }

    /// <summary>The duality gap that a gradient accounts for. That of an intercept is an estimate.</summary>
    [MethodImpl(Compile.Hot)]
    public double Gap(ReadOnlySpan<double> gradient)
    {
        ReadOnlySpan<double> penalised = gradient[..data.Design.Features];
        double squares = HasHugeFeature ? 0 : Reduction.Dot(penalised, penalised, context.Team);
        for (int j = 0; j < penalised.Length && HasHugeFeature; j++)
        {
            double excess = Math.Max(0, Math.Abs(penalised[j]) - _doubts[j]);
            squares += excess * excess;
        }

        double gap = squares / (2 * data.L2);
        if (!data.Design.HasIntercept)
        {
            return gap;
        }

        // Balancing the dual point costs a smooth loss the square of the imbalance, and the hinge a multiple of it.
        double imbalance = Math.Max(0, Math.Abs(gradient[^1]) - (HasHugeFeature ? _doubts[^1] : 0));
        double linear = data.Task == LearningTask.Svm ? 0.1 * imbalance / data.Design.Constant : 0;
        return gap + (imbalance * imbalance / (2 * Math.Min(data.L2, InterceptEntry))) + linear;
    }

    public void Begin(ReadOnlySpan<double> gradient, double largestCurvature)
    {
        // Without it the intercept has no curvature at all when every loss is flat.
        _interceptDamping = 1e-6 * largestCurvature * InterceptEntry;
        _stepsLeft = 20 + (4L * Math.Min(data.Variables, data.AllSamples));
        _solution.Span.Clear();
        Elementwise.Scale(-1, gradient, _search.Residual, context.Team);
        _search.Begin(_diagonal, context.Team);
    }

    /// <summary>Takes a step, and tells whether the solution is good enough: its residual accounts for at most the goal.</summary>
    public bool Advance(ReadOnlySpan<double> curvatures, double goal)
    {
        Span<double> direction = _search.Direction, product = _search.Product;
        data.Design.SumGram(curvatures, direction, product, context.Team);
        context.OperatorProducts += 2;
        int features = data.Design.Features;
        Elementwise.Combine(1, product[..features], data.L2, direction[..features], product[..features], context.Team);
        if (data.Design.HasIntercept)
        {
            product[^1] += _interceptDamping * direction[^1];
        }

        return _search.Step(Reduction.Dot<double>(direction, product, context.Team), _solution, _diagonal, context.Team) == 0
            || --_stepsLeft == 0 || !(Gap(_search.Residual) > goal);
    }

    private void AddPenalty(double share)
    {
        Elementwise.Scale<double>(share, _diagonal, _diagonal, context.Team, data.L2);
        if (data.Design.HasIntercept)
        {
            _diagonal[^1] = Math.Max(_diagonal[^1] - data.L2, Math.Min(data.L2, InterceptEntry));
        }
    }
}
