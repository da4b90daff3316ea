namespace HpcSaddle.Solvers;

/// <summary>
/// Dual coordinate ascent for the SVM (Hsieh, Chang, Lin, Keerthi and Sundararajan). Sample i has a share s_i in [0, 1]:
/// <code>
/// g   = b_i a_i'w - 1
/// s_i = clip(s_i - g L2 / |a_i|^2)
/// w  += (change in s_i) b_i a_i / L2
/// </code>
/// An intercept is the multiplier of sum b_i s_i = 0. It is treated as a penalised weight whose centre moves to it
/// after each pass, which is the method of multipliers.
/// </summary>
internal sealed class SampleCoordinateStepper<T>(TrainingSet data, SolveContext context, int seed)
    : CoordinateStepper<T>(data, context, data.Samples, seed)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int LookAhead = 4;

    private readonly Buffer<double> _weights = new(data.Variables), _duals = new(data.Samples), _inverseSquares = new(data.Samples);
    private double _centre, _violation, _gap, _objective;
    private long _objectiveRound;

    protected override int WorkPerRound => 6;

    [MethodImpl(Compile.Hot)]
    public override void Prepare(Changes changes)
    {
        base.Prepare(changes);
        if ((changes & Changes.Operators) != 0)
        {
            RowView<double> rows = new(Data.Design.Matrix);
            Span<double> inverses = _inverseSquares;
            for (int i = 0; i < inverses.Length && !Context.Cancellation.IsCancellationRequested; i++)
            {
                inverses[i] = 1 / rows.SquaredNorm(i);
            }
        }
    }

    public override void Start(ReadOnlySpan<T> z)
    {
        Elementwise.Convert<T, double>(z[Data.Variables..], _duals);
        Data.Design.SumRows(_duals, _weights, Context.Team);
        Context.OperatorProducts++;
        _objectiveRound = -1;
        Elementwise.Scale<double>(-1 / Data.L2, _weights, _weights, Context.Team);
        if (Data.Design.HasIntercept)
        {
            _weights[^1] += _centre = z[Data.Variables - 1].ToDouble();
        }
    }

    public override ReadOnlySpan<T> Current()
    {
        Elementwise.Convert<double, T>(_weights, PointWeights);
        Elementwise.Convert<double, T>(_duals, PointDuals);
        if (Data.Design.HasIntercept)
        {
            PointWeights[^1] = _centre.To<T>();
        }

        return Point;
    }

    [MethodImpl(Compile.Hot)]
    protected override int Visit(Span<int> slice, bool first)
    {
        RowView<double> rows = new(Data.Design.Matrix);
        Span<double> weights = _weights, duals = _duals;
        ReadOnlySpan<double> labels = Data.Labels, inverses = _inverseSquares;
        double penalty = Data.L2, inversePenalty = 1 / penalty, margin = Margin;
        (double violation, double gap) = first ? (0, 0) : (_violation, _gap);
        int kept = 0;
        for (int k = 0; k < slice.Length; k++)
        {
            rows.Prefetch(slice[Math.Min(k + LookAhead, slice.Length - 1)]);
            int i = slice[k];
            double label = labels[i], share = -label * duals[i], gradient = (label * rows.Dot(i, weights)) - 1;
            double next = double.ClampNative(share - (gradient * penalty * inverses[i]), 0, 1);
            slice[kept] = i;
            if (next == share)
            {
                kept += Math.Abs(gradient) <= margin ? 1 : 0;
                continue;
            }

            kept++;
            violation = double.MaxNative(violation, Math.Abs(gradient));
            gap += double.MaxNative(-gradient, 0) + (share * gradient);
            duals[i] = -label * next;
            rows.AddTo(i, (next - share) * label * inversePenalty, weights);
        }

        (_violation, _gap) = (violation, gap);
        return kept;
    }

    protected override double EndPass()
    {
        Margin = _violation;
        if (_objectiveRound != Rounds)
        {
            // At the solution the objective is the sum of the shares less the penalty, and at least half of that sum.
            double shares = Reduction.L1Norm<double>(_duals);
            _objective = Math.Max(0.5 * shares, shares - Data.Penalty<double>(_weights, null));
            _objectiveRound = Rounds;
        }

        return (_gap + MoveCentre()) / AllowedGap(_objective);
    }

    /// <summary>Gives |sum b_i s_i|, which is about what that imbalance adds to the gap.</summary>
    private double MoveCentre()
    {
        if (!Data.Design.HasIntercept)
        {
            return 0;
        }

        double offset = _weights[^1] - _centre;
        _centre = _weights[^1];
        _weights[^1] += offset;
        return Math.Abs(offset) * Data.L2 / Data.Design.Constant;
    }
}
