namespace HpcSaddle.Solvers;

/// <summary>
/// Coordinate descent for the squared loss (Friedman, Hastie and Tibshirani). With the residual r = Aw - b and column a_j:
/// <code>
/// g   = a_j'r
/// w_j = shrink(|a_j|^2 w_j - g, L1) / (|a_j|^2 + L2)
/// r  += (change in w_j) a_j
/// </code>
/// The intercept is a coordinate with no penalty. A round that leaves work to do is followed by a spell of
/// <see cref="SupportDescent"/>.
/// </summary>
internal sealed class FeatureCoordinateStepper<T> : CoordinateStepper<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int DescentStepsPerIteration = 8;

    private readonly ColumnCopy<double> _columns;
    private readonly Buffer<double> _weights, _squares, _residual;
    private readonly SupportDescent _descent;
    private long _descentStepsLeft, _version;
    private double _descentGoal;
    private (double Violation, double SquaredViolations, double Length) _sums;

    public FeatureCoordinateStepper(TrainingSet data, SolveContext context, int seed)
        : base(data, context, data.Variables, seed)
    {
        (_columns, _version) = (new(data.Design.Matrix, context.Cancellation), data.Design.Version);
        (_weights, _squares, _residual) = (new(data.Variables), new(data.Variables), new(data.Samples));
        _descent = new(data, _columns.Matrix, _squares);
    }

    protected override int WorkPerRound => 2;

    public override void Prepare(Changes changes)
    {
        base.Prepare(changes);
        if (_version != Data.Design.Version)
        {
            _columns.Refresh(Context.Cancellation);
            _version = Context.Cancellation.IsCancellationRequested ? _version : Data.Design.Version;
        }

        if ((changes & Changes.Operators) != 0)
        {
            RowView<double> columns = new(_columns.Matrix);
            for (int j = 0; j < _squares.Length && !Context.Cancellation.IsCancellationRequested; j++)
            {
                _squares[j] = columns.SquaredNorm(j);
            }
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        Elementwise.Convert<T, double>(z[..Data.Variables], _weights);
        Data.Design.Score(_weights, _residual, Context.Team);
        Context.OperatorProducts++;
        Elementwise.Combine(1, _residual, -1, Data.Labels, _residual.Span, Context.Team);
        _descentStepsLeft = 0;
    }

    public override void Step(bool observed)
    {
        if (_descentStepsLeft == 0)
        {
            base.Step(observed);
            if (IsBetweenRounds)
            {
                _descent.Begin(_weights);
                _descentStepsLeft = 10 + (2L * _descent.Count);
                _descentGoal = Margin * Math.Max(0.01, 0.1 / Excess);
            }

            return;
        }

        LooksSolved = false;
        long steps = Math.Clamp(VisitsPerIteration / (_descent.Count + 1), 1, DescentStepsPerIteration);
        for (int k = 0; k < steps && _descentStepsLeft > 0; k++)
        {
            CountVisits(_descent.Count);
            _descentStepsLeft = _descent.Step(_weights, _residual) > _descentGoal ? _descentStepsLeft - 1 : 0;
        }
    }

    public override ReadOnlySpan<T> Current()
    {
        Elementwise.Convert<double, T>(_weights, PointWeights);
        Elementwise.Convert<double, T>(_residual, PointDuals);
        return Point;
    }

    [MethodImpl(Compile.Hot)]
    protected override int Visit(Span<int> slice, bool first)
    {
        RowView<double> columns = new(_columns.Matrix);
        Span<double> weights = _weights, residual = _residual;
        (double violation, double squaredViolations, double length) = first ? default : _sums;
        int kept = 0;
        foreach (int j in slice)
        {
            (double l1, double l2) = Data.Penalties(j);
            double pull = (_squares[j] * weights[j]) - columns.Dot(j, residual), excess = Math.Abs(pull) - l1;
            double change = (excess <= 0 ? 0 : Math.CopySign(excess, pull) / (_squares[j] + l2)) - weights[j];
            slice[kept] = j;
            kept += change != 0 || -excess <= Margin ? 1 : 0;
            if (change != 0)
            {
                weights[j] += change;
                columns.AddTo(j, change, residual);
                double slope = Math.Abs(change) * (_squares[j] + l2);
                (violation, squaredViolations) = (Math.Max(violation, slope), squaredViolations + (slope * slope));
            }

            length += Math.Abs(weights[j]);
        }

        _sums = (violation, squaredViolations, length);
        return kept;
    }

    protected override double EndPass()
    {
        (double violation, double squaredViolations, double length) = _sums;
        Margin = violation;
        double gap = Data.L2 > 0 ? Math.Min(length * violation, squaredViolations / (2 * Data.L2)) : length * violation;
        return gap / AllowedGap((0.5 * Reduction.Dot<double>(_residual, _residual)) + (Data.L1 * length));
    }
}
