namespace HpcSaddle.Solvers;

/// <summary>The system (A'DA + L2) s = -g of a <see cref="NewtonStepper{T}"/>, solved one conjugate-gradient step at a time.</summary>
internal sealed class NewtonSystem(TrainingSet data, SolveContext context)
{
    private const double DiagonalShare = 0.01;

    private readonly ConjugateGradients<double> _search = new(data.Variables);
    private readonly Buffer<double> _solution = new(data.Variables), _diagonal = new(data.Variables);
    private double _interceptDamping;
    private long _stepsLeft;

    public ReadOnlySpan<double> Solution => _solution;

    /// <summary>Free between calls.</summary>
    public Span<double> Scratch => _search.Product;

    /// <summary>What one sample of curvature 1 adds to the intercept's diagonal entry.</summary>
    private double InterceptEntry => data.Design.Constant * data.Design.Constant;

    /// <summary>
    /// Takes a fraction of the data's diagonal: all of it would scatter the eigenvalues that
    /// the penalty clusters, and none would leave features of different scales unbalanced.
    /// </summary>
    public void Precondition(ReadOnlySpan<double> curvatures)
    {
        data.Design.Sums.Squares(curvatures, _diagonal, context.Team);
        context.OperatorProducts++;
        Elementwise.Scale<double>(DiagonalShare, _diagonal, _diagonal, context.Team, data.L2);
        if (data.Design.HasIntercept)
        {
            _diagonal[^1] = Math.Max(_diagonal[^1] - data.L2, Math.Min(data.L2, InterceptEntry));
        }
    }

    /// <summary>The duality gap that a gradient accounts for. That of an intercept is an estimate.</summary>
    public double Gap(ReadOnlySpan<double> gradient)
    {
        ReadOnlySpan<double> penalised = gradient[..data.Design.Features];
        double gap = Reduction.Dot(penalised, penalised, context.Team) / (2 * data.L2);
        if (!data.Design.HasIntercept)
        {
            return gap;
        }

        // Balancing the dual point costs a smooth loss the square of the imbalance, and the hinge a multiple of it.
        double imbalance = Math.Abs(gradient[^1]), linear = data.Task == LearningTask.Svm ? 0.1 * imbalance / data.Design.Constant : 0;
        return gap + (imbalance * imbalance / (2 * Math.Min(data.L2, InterceptEntry))) + linear;
    }

    public void Begin(ReadOnlySpan<double> gradient, double largestCurvature)
    {
        // Without it the intercept has no curvature at all when every loss is flat.
        _interceptDamping = 1e-6 * largestCurvature * InterceptEntry;
        _stepsLeft = 20 + (4L * Math.Min(data.Variables, data.Samples));
        _solution.Span.Clear();
        Elementwise.Scale(-1, gradient, _search.Residual, context.Team);
        _search.Begin(_diagonal, context.Team);
    }

    /// <summary>Takes a step, and tells whether the solution is good enough: its residual accounts for at most the goal.</summary>
    public bool Advance(ReadOnlySpan<double> curvatures, double goal)
    {
        Span<double> direction = _search.Direction, product = _search.Product;
        data.Design.Sums.Gram(curvatures, direction, product, context.Team);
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
}
