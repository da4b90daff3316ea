namespace HpcSaddle.Solvers;

/// <summary>c'x on the box of a program's variables.</summary>
internal sealed class VariableCosts<T>(ProgramData<T> data, SolveContext context) : ProxFunction<T>(data.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T CostWeight => context.SeeksFeasibility ? T.Zero : T.One;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, point, -stepSize * CostWeight, data.Costs, destination, team);
        Projection.Box<T>(destination, data.Lower, data.Upper, destination, team);
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) =>
        new PiecewiseQuadratic<T> { Lower = new(data.Lower, T.Zero), Upper = new(data.Upper, T.Zero) }.Value(point) + (CostWeight.ToDouble() * Reduction.Dot<T>(point, data.Costs));
}

/// <summary>The box of a program's row bounds, whose conjugate is the maximizer's cost.</summary>
internal sealed class RowBox<T>(ProgramData<T> data) : ProxFunction<T>(data.Rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override bool HasConjugateValue => true;

    private PiecewiseQuadratic<T> Indicator => new() { Lower = new(data.RowLower, T.Zero), Upper = new(data.RowUpper, T.Zero) };

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team) =>
        Projection.Box(point, data.RowLower, data.RowUpper, destination, team);

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Indicator.Value(point);

    protected override double ConjugateValueCore(ReadOnlySpan<T> point, Span<T> scratch) => Indicator.ConjugateValue(point);
}
