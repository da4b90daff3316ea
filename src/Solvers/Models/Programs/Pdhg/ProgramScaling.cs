namespace HpcSaddle.Solvers;

/// <summary>The scales of a program. Only the working set counts in the sums, which lengthens the steps as it shrinks.</summary>
internal sealed class ProgramScaling<T>(ProgramData<T> data, SortedSubmatrix<T> matrix, PdhgSide<T> x, PdhgSide<T> y, SolveContext context)
    : LearntScales<T>(data.Columns, data.Rows, context, data.Spread)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A cost this many times the typical one is a penalty that goes unpaid, and such a bound that 0 meets stands in for none.
    private const double Huge = 1e6;

    private readonly ScaledOperator<T> _scaled = new(matrix, x, y);

    protected override ReadOnlySpan<double> Even => data.EvenScales;

    /// <summary>Multipliers that are not unique drift with the rounding of x, and over a long epoch that adds up.</summary>
    protected override double Echo => 100;

    /// <summary>steps[k] = step scales[order[k]]^2.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Steps(ReadOnlySpan<double> scales, ReadOnlySpan<int> order, double step, Span<T> steps)
    {
        for (int k = 0; k < order.Length; k++)
        {
            steps[k] = (step * scales[order[k]] * scales[order[k]]).To<T>();
        }
    }

    /// <summary>
    /// Turns the sizes into scales for the working set just packed, by the pass of Pock and Chambolle. A resting entry's scale is
    /// its size. False if the token interrupted that.
    /// </summary>
    public bool TryFit()
    {
        Sizes.CopyTo(Scales);
        Permutation.Gather<double, T>(Columns, matrix.ColumnOrder, x.Steps);
        Permutation.Gather<double, T>(Rows, matrix.RowOrder, y.Steps);
        matrix.MultiplyInto(x.Steps, new StoringSizes<T> { Y = y.Move }, Context.Team);
        matrix.MultiplyTransposedInto(y.Steps, new StoringSizes<T> { Y = x.Move }, Context.Team);
        Bound(x, matrix.ColumnOrder, Columns);
        Bound(y, matrix.RowOrder, Rows);
        (_scaled.Rows, _scaled.Columns) = (matrix.Rows, matrix.Columns);
        return TryFindNorm(_scaled, x, y, isBounded: true);
    }

    /// <summary>The size of the scaled costs over that of the scaled row bounds: a guess at |y| / |x|.</summary>
    [MethodImpl(Compile.Hot)]
    public double NaturalWeight(ReadOnlySpan<T> costs, SortedBounds<T> rowBounds)
    {
        double costSquares = 0, boundSquares = 0, neededSquares = 0;
        for (int k = 0; k < costs.Length; k++)
        {
            double cost = costs[k].ToDouble() * Columns[matrix.ColumnOrder[k]];
            costSquares += Math.Abs(cost) > Huge * data.Typical.Slope ? 0 : cost * cost;
        }

        ReadOnlySpan<T> lower = rowBounds.Lower.Values, upper = rowBounds.Upper.Values;
        for (int k = 0; k < lower.Length; k++)
        {
            double bound = ProgramData<T>.LargerFiniteBound(lower[k], upper[k]) * Rows[matrix.RowOrder[k]];
            double needed = T.Max(lower[k], T.Min(upper[k], T.Zero)).ToDouble() * Rows[matrix.RowOrder[k]];
            boundSquares += bound > Huge * data.Typical.Point ? needed * needed : bound * bound;
            neededSquares += needed * needed;
        }

        // Where most bounds are such stand-ins, the typical size is theirs.
        boundSquares = Math.Min(Spread.Rows.Sum(boundSquares), 1e8 * (1 + Spread.Rows.Sum(neededSquares)));
        costSquares = Spread.Columns.Sum(costSquares);

        double weight = Math.Sqrt((costSquares > 0 ? costSquares : 1) / (boundSquares > 0 ? boundSquares : 1));
        return double.IsNormal(weight) ? weight : 1;
    }

    /// <summary>From a side's sizes in its steps and their sums in its move, to its scales.</summary>
    private void Bound(PdhgSide<T> side, ReadOnlySpan<int> order, Span<double> scales)
    {
        Scaled.Bound<T>(side.Steps, side.Move, Equilibration.LeastSum.To<T>(), Context.Team);
        Permutation.Scatter<T, double>(side.Steps, order, scales);
    }
}
