namespace HpcSaddle.Solvers;

/// <summary>A <see cref="MspAcmMetric"/> in a solver's number type, with bounds on its eigenvalues. No metric is the zero operator.</summary>
internal sealed class MetricTerm<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SolveContext _context;
    private readonly LinearOperator<T>? _matrix;
    private readonly NormEstimator<T>? _estimator;
    private readonly Buffer<T> _diagonal, _product;
    private readonly bool _isEstimated;

    public MetricTerm(MspAcmMetric? metric, int dimension, SolveContext context)
    {
        (_context, _matrix, _isEstimated) = (context, (LinearOperator<T>?)metric?.Matrix, metric is { IsEstimated: true });
        double[] entries = metric?.Entries ?? [];
        _estimator = _matrix is null ? null : new(dimension, dimension);
        (_diagonal, _product) = (new(entries.Length), new(_matrix is null ? entries.Length : dimension));
        Elementwise.Convert<double, T>(entries, _diagonal);
        (Smallest, Largest) = entries.Length > 0 ? Reduction.Range<T>(_diagonal) : (metric?.Multiple ?? 0, metric?.Multiple ?? 0);
    }

    public double Smallest { get; private set; }

    public double Largest { get; private set; }

    public bool IsDiagonal => _matrix is null;

    public void Prepare()
    {
        if (_matrix is not null)
        {
            Largest = _context.Norm(_estimator!, _matrix);
        }
    }

    public void SetCurvature(double curvature)
    {
        if (_isEstimated)
        {
            Smallest = Largest = curvature;
        }
    }

    /// <summary>sum += weight (this operator) vector.</summary>
    public void AddProduct(double weight, ReadOnlySpan<T> vector, Span<T> sum)
    {
        if (Smallest == Largest)
        {
            Elementwise.Combine(T.One, sum, (weight * Largest).To<T>(), vector, sum, _context.Team);
            return;
        }

        if (_matrix is null)
        {
            Elementwise.Multiply(_diagonal, vector, _product.Span, _context.Team);
        }
        else
        {
            _context.Multiply(_matrix, vector, _product);
        }

        Elementwise.Combine(T.One, sum, weight.To<T>(), _product, sum, _context.Team);
    }
}
