namespace HpcSaddle.Solvers;

/// <summary>The best-response gap max(Ax) - min(A'y) of a matrix game, in double, with each strategy divided by its sum.</summary>
internal sealed class GameCertifier<T>(GameData<T> data, SolveContext context) : ZeroSumCertifier<T>(data.Stakes, context)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Columns first and then rows, as in z. A payoff is that of a pure strategy against the other player's mixed one.
    private readonly Buffer<T> _answer = new(data.Columns + data.Rows), _deterring = new(data.Columns + data.Rows);
    private readonly Buffer<double> _strategies = new(data.Columns + data.Rows), _payoffs = new(data.Columns + data.Rows);

    // A method that the user named is left to show what it can do alone.
    private readonly SupportPolish<T>? _polish = context.Options is { Method: null, Restarts: true } ? SupportPolish<T>.For(data, context) : null;

    // The expected payoff of the point last evaluated.
    private double _value;

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> ColumnStrategy => _answer.Span[Columns];

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> RowStrategy => _answer.Span[Rows];

    private Range Columns => ..data.Columns;

    private Range Rows => data.Columns..;

    public override void BeginRun()
    {
        base.BeginRun();
        _polish?.Forget();
        if (data.Value is not null)
        {
            data.Value = null;
            Restate();
        }
    }

    public override Changes Reconsider()
    {
        if (data.Value is null && data.NeedsGoodMiddle && Context.Options.Restarts
            && Refutes(Math.Abs((0.5 * _value) - (0.5 * data.Middle))))
        {
            data.Value = _value;
            Restate();
        }

        return base.Reconsider();
    }

    public override void MoveIntoDomain(Span<T> z)
    {
        MakeStrategy(z[Columns]);
        MakeStrategy(z[Rows]);
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        Play(z);
        double atMost = Reduction.Range<double>(_payoffs.Span[Rows], Context.Team).Max;
        double atLeast = Reduction.Range<double>(_payoffs.Span[Columns], Context.Team).Min;
        _value = Reduction.Dot<double>(_strategies.Span[Rows], _payoffs.Span[Rows], Context.Team);
        double objective = data.Shift + ((0.5 * atMost) + (0.5 * atLeast));
        return Certify(objective, (0.5 * atMost) - (0.5 * atLeast), HalfSpread(_value), 0.5 * _value);
    }

    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations)
    {
        ReadOnlySpan<T> pivoted = _polish is null ? default : _polish.Try(z, _payoffs, iterations);
        if (!data.Stakes.BarsAny || Context.IsPaused)
        {
            return pivoted;
        }

        // The pivots see the whole game, but not a probability so small that it is lost in their rounding.
        Span<T> point = _deterring;
        for (int k = 0; k < point.Length; k++)
        {
            point[k] = !pivoted.IsEmpty ? pivoted[k] : data.Stakes.Bars(k) ? T.Zero : z[k];
        }

        if (!(Reduction.Sum<T>(point[Columns]) > 0.5 && Reduction.Sum<T>(point[Rows]) > 0.5))
        {
            return default;
        }

        double allowedHalfGap = Deter(point);
        if (pivoted.IsEmpty)
        {
            NoteAllowedGap(allowedHalfGap);
        }

        return point;
    }

    protected override void PoseGame() => data.Pose();

    /// <summary>Finds what each pure strategy gets against the other player's mixed one.</summary>
    private void Play(ReadOnlySpan<T> z)
    {
        Span<double> x = _strategies.Span[Columns], y = _strategies.Span[Rows];
        Projection.Box(z, T.Zero, T.PositiveInfinity, _answer.Span, Context.Team);
        Elementwise.Convert<T, double>(_answer, _strategies);
        Elementwise.Scale(1 / Reduction.Sum<double>(x, Context.Team), x, x, Context.Team);
        Elementwise.Scale(1 / Reduction.Sum<double>(y, Context.Team), y, y, Context.Team);
        data.Exact.Multiply(x, _payoffs.Span[Rows], Context.Team);
        data.Exact.MultiplyTransposed(y, _payoffs.Span[Columns], Context.Team);
    }

    [MethodImpl(Compile.Hot)]
    private double HalfSpread(double value)
    {
        RowView<double> rows = new(data.Exact);
        ReadOnlySpan<double> x = _strategies.Span[Columns], y = _strategies.Span[Rows];
        double sum = 0;
        for (int i = 0; i < y.Length; i++)
        {
            if (y[i] == 0)
            {
                continue;
            }

            ReadOnlySpan<double> entries = rows.Entries(i);
            if (entries.Length == x.Length)
            {
                sum += y[i] * GapSums.HalfDeviation(entries, value, x);
                continue;
            }

            double deviation = 0, notStored = 1;
            for (int k = 0; k < entries.Length; k++)
            {
                double probability = x[rows.Column(i, k)];
                deviation += probability * Math.Abs((0.5 * entries[k]) - (0.5 * value));
                notStored -= probability;
            }

            sum += y[i] * (deviation + (notStored * Math.Abs(0.5 * value)));
        }

        return sum;
    }

    /// <summary>
    /// Adds the threats that keep barred strategies from gaining. Gives half of the gap among the others before that.
    /// </summary>
    private double Deter(Span<T> point)
    {
        Play(point);
        return DeterOwner(point, 0, data.Columns, halfSign: -0.5) + DeterOwner(point, data.Columns, point.Length, halfSign: 0.5);
    }

    [MethodImpl(Compile.Hot)]
    private double DeterOwner(Span<T> point, int first, int end, double halfSign)
    {
        double best = double.NegativeInfinity;
        for (int k = first; k < end; k++)
        {
            best = data.Stakes.Bars(k) ? best : Math.Max(best, halfSign * _payoffs[k]);
        }

        for (int k = first; k < end; k++)
        {
            (int opponent, double probability) = Deterrent(k, (halfSign * _payoffs[k]) - best);
            point[opponent] += probability.To<T>();
        }

        Span<T> other = first == 0 ? point[Rows] : point[Columns];
        Elementwise.Scale((1 / Reduction.Sum<T>(other)).To<T>(), other, other);
        return best;
    }

    /// <summary>Leaves a strategy as it is, so that a warm start keeps its zeros.</summary>
    private void MakeStrategy(Span<T> point)
    {
        if (Reduction.Range<T>(point).Min < 0 || Math.Abs(Reduction.Sum<T>(point) - 1) > 16 * Precision.Epsilon<T>())
        {
            Projection.Simplex<T>(point, T.One, point, MemoryMarshal.Cast<double, T>(_payoffs.Span));
        }
    }
}
