namespace HpcSaddle.Solvers;

/// <summary>The working set of a dense game. A strategy rests when it is not played and is clearly worse than the value.</summary>
internal sealed class GameWorkingSet<T>(GameData<T> data, SolveContext context) : WorkingSet<T>(data.Columns, data.Rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _gradient = new(data.Columns + data.Rows), _firmness = new(data.Columns + data.Rows);
    private readonly Buffer<double> _strategies = new(data.Columns + data.Rows), _payoffs = new(data.Columns + data.Rows);

    /// <summary>The step of both sides at a primal weight of 1.</summary>
    public double Step { get; set; }

    protected override Span<T> Gradient => _gradient;

    protected override Span<T> Firmness => _firmness;

    // The strategies are needed only within a pricing, which leaves the scales in their place.
    protected override ReadOnlySpan<double> Scales => _strategies;

    protected override void FindMovable(Span<bool> movable) => movable.Fill(true);

    protected override void Price(ReadOnlySpan<T> z)
    {
        int columns = data.Columns;
        Elementwise.Convert<T, double>(z, _strategies);
        data.Exact.MultiplyTransposed(data.Scale, _strategies[columns..], 0, _payoffs[..columns], context.Team);
        data.Exact.Multiply(data.Scale, _strategies[..columns], 0, _payoffs[columns..], context.Team);
        context.OperatorProducts += 2;
        double value = Reduction.Dot<double>(_strategies[..columns], _payoffs[..columns]);
        for (int i = 0; i < z.Length; i++)
        {
            _gradient[i] = data.Stakes.Bars(i) ? T.One : (i < columns ? _payoffs[i] - value : value - _payoffs[i]).To<T>();
            _firmness[i] = z[i] == T.Zero ? _gradient[i] : T.Zero;
        }

        _strategies.Span.Fill(Math.Sqrt(Step));
    }

    protected override double SavingOf(ReadOnlySpan<bool> kept) =>
        Cost(data.Columns, data.Rows) / Cost(kept[..data.Columns].Count(true), kept[data.Columns..].Count(true));

    /// <summary>In payoffs read; a projection costs about as much as 25 of them for each strategy.</summary>
    private static double Cost(double columns, double rows) => (columns * rows) + (25 * (columns + rows));
}
