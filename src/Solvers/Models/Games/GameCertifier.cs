namespace HpcSaddle.Solvers;

/// <summary>The best-response gap max(Ax) - min(A'y) of a matrix game, in double, with each strategy divided by its sum.</summary>
internal sealed class GameCertifier<T>(GameData<T> data, SolveContext context) : Certifier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Columns first and then rows, as in z. A payoff is that of a pure strategy against the other player's mixed one.
    private readonly Buffer<T> _answer = new(data.Columns + data.Rows);
    private readonly Buffer<double> _strategies = new(data.Columns + data.Rows), _payoffs = new(data.Columns + data.Rows);

    // A method that the user named is left to show what it can do alone.
    private readonly SupportPolish<T>? _polish = context.Options is { Method: null, Restarts: true } ? SupportPolish<T>.For(data, context) : null;

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> ColumnStrategy => _answer.Span[Columns];

    /// <summary>Of the point last evaluated.</summary>
    public ReadOnlySpan<T> RowStrategy => _answer.Span[Rows];

    private Range Columns => ..data.Columns;

    private Range Rows => data.Columns..;

    public override void BeginRun() => _polish?.Forget();

    public override void MoveIntoDomain(Span<T> z)
    {
        MakeStrategy(z[Columns]);
        MakeStrategy(z[Rows]);
    }

    public override Certificate Evaluate(ReadOnlySpan<T> z)
    {
        Span<double> x = _strategies.Span[Columns], y = _strategies.Span[Rows];
        Projection.Box(z, T.Zero, T.PositiveInfinity, _answer.Span, context.Team);
        Elementwise.Convert<T, double>(_answer, _strategies);
        data.Exact.Multiply(1 / Reduction.Sum<double>(x, context.Team), x, 0, _payoffs.Span[Rows], context.Team);
        data.Exact.MultiplyTransposed(1 / Reduction.Sum<double>(y, context.Team), y, 0, _payoffs.Span[Columns], context.Team);
        double atMost = Reduction.Range<double>(_payoffs.Span[Rows], context.Team).Max;
        double atLeast = Reduction.Range<double>(_payoffs.Span[Columns], context.Team).Min;
        double halfGap = Math.Max(0, (0.5 * atMost) - (0.5 * atLeast));
        return new(data.Shift + ((0.5 * atMost) + (0.5 * atLeast)), 2 * halfGap, 0, 0, halfGap == 0 ? 0 : halfGap / data.HalfRange);
    }

    public override ReadOnlySpan<T> Polish(ReadOnlySpan<T> z, long iterations) => _polish is null ? default : _polish.Try(z, iterations);

    /// <summary>Leaves a strategy as it is, so that a warm start keeps its zeros.</summary>
    private void MakeStrategy(Span<T> point)
    {
        if (Reduction.Range<T>(point).Min < 0 || Math.Abs(Reduction.Sum<T>(point) - 1) > 16 * Precision.Epsilon<T>())
        {
            Projection.Simplex<T>(point, T.One, point, MemoryMarshal.Cast<double, T>(_payoffs.Span));
        }
    }
}
