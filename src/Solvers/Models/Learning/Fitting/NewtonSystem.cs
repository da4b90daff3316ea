namespace HpcSaddle.Solvers;

/// <summary>The system (A'DA + L2) s = -g of a <see cref="NewtonStepper{T}"/>, solved one conjugate-gradient step at a time.</summary>
internal sealed class NewtonSystem(TrainingSet data, SolveContext context)
{
    private const double DiagonalShare = 0.01;

    private readonly Buffer<double> _solution = new(data.Variables), _residual = new(data.Variables), _search = new(data.Variables);
    private readonly Buffer<double> _product = new(data.Variables), _diagonal = new(data.Variables);
    private double _residualEnergy, _interceptDamping;
    private long _stepsLeft;

    public ReadOnlySpan<double> Solution => _solution;

    /// <summary>Free between calls.</summary>
    public Span<double> Scratch => _product;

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
        Elementwise.Scale(-1, gradient, _residual.Span, context.Team);
        Elementwise.Divide<double>(_residual, _diagonal, _search, context.Team);
        _residualEnergy = Reduction.Dot<double>(_residual, _search, context.Team);
    }

    /// <summary>Takes a step, and tells whether the solution is good enough: its residual accounts for at most the goal.</summary>
    public bool Advance(ReadOnlySpan<double> curvatures, double goal)
    {
        Multiply(curvatures);
        double step = _residualEnergy / Reduction.Dot<double>(_search, _product, context.Team);
        if (!(step > 0 && double.IsFinite(step)))
        {
            return true;
        }

        Elementwise.Combine(1, _solution, step, _search, _solution.Span, context.Team);
        Elementwise.Combine(1, _residual, -step, _product, _residual.Span, context.Team);
        Elementwise.Divide<double>(_residual, _diagonal, _product, context.Team);
        double energy = Reduction.Dot<double>(_residual, _product, context.Team);
        Elementwise.Combine(1, _product, energy / _residualEnergy, _search, _search.Span, context.Team);
        _residualEnergy = energy;
        return --_stepsLeft == 0 || !(Gap(_residual) > goal);
    }

    private void Multiply(ReadOnlySpan<double> curvatures)
    {
        data.Design.Sums.Gram(curvatures, _search, _product, context.Team);
        context.OperatorProducts += 2;
        int features = data.Design.Features;
        Elementwise.Combine(1, _product[..features], data.L2, _search[..features], _product[..features], context.Team);
        if (data.Design.HasIntercept)
        {
            _product[^1] += _interceptDamping * _search[^1];
        }
    }
}
