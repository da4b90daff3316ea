namespace HpcSaddle.Solvers;

/// <summary>c'x on the box of a program's variables. PDHG recognises a program by it.</summary>
internal sealed class VariableCosts<T>(ProgramData<T> data) : ProxFunction<T>(data.Columns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ProgramData<T> Data { get; } = data;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Elementwise.Combine(T.One, point, -stepSize * Data.CostWeight, Data.Costs, destination, team);
        Projection.Box<T>(destination, Data.Lower, Data.Upper, destination, team);
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        for (int j = 0; j < point.Length; j++)
        {
            if (point[j] < Data.Lower[j] || point[j] > Data.Upper[j])
            {
                return double.PositiveInfinity;
            }
        }

        return Data.CostWeight.ToDouble() * Reduction.Dot<T>(point, Data.Costs);
    }
}

/// <summary>The support function of a program's row bounds.</summary>
internal sealed class RowSupport<T>(ProgramData<T> data) : ProxFunction<T>(data.Rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public override int ScratchLength => Dimension;

    protected override void ProxCore(ReadOnlySpan<T> point, T stepSize, Span<T> destination, Span<T> scratch, WorkerTeam? team)
    {
        Span<T> nearest = scratch[..Dimension];
        Elementwise.Scale(T.One / stepSize, point, nearest, team);
        Projection.Box<T>(nearest, data.RowLower, data.RowUpper, nearest, team);
        Elementwise.Combine(T.One, point, -stepSize, nearest, destination, team);
    }

    protected override double ValueCore(ReadOnlySpan<T> point, Span<T> scratch)
    {
        double sum = 0;
        for (int i = 0; i < point.Length; i++)
        {
            sum += point[i] == T.Zero ? 0 : (point[i] * (point[i] > T.Zero ? data.RowUpper[i] : data.RowLower[i])).ToDouble();
        }

        return sum;
    }
}
