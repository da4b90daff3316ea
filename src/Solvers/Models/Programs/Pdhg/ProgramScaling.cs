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

    /// <summary>steps[k] = step scales[order[k]]^2.</summary>
    [MethodImpl(Compile.Hot)]
    public static void Steps(ReadOnlySpan<double> scales, ReadOnlySpan<int> order, double step, Span<T> steps)
    {
        for (int k = 0; k < order.Length; k++)
        {
            steps[k] = (step * scales[order[k]] * scales[order[k]]).To<T>();
        }
    }

    /// <summary>Turns the sizes into scales for the working set just packed. False if the token interrupted that.</summary>
    public bool TryFit(ReadOnlySpan<bool> kept)
    {
        Choose(kept, Sizes, default, Scales);
        Equilibration.Bound(data.Matrix, Spread, Rows, Columns, Scratch, Context.Cancellation);
        Choose(kept, Scales, Sizes, Scales);
        if (EstimatesNorm)
        {
            (_scaled.Rows, _scaled.Columns) = (matrix.Rows, matrix.Columns);
            Permutation.Gather<double, T>(Rows, matrix.RowOrder, y.Steps);
            Permutation.Gather<double, T>(Columns, matrix.ColumnOrder, x.Steps);
        }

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

    [MethodImpl(Compile.Hot)]
    private static void Choose(ReadOnlySpan<bool> kept, ReadOnlySpan<double> ifKept, ReadOnlySpan<double> otherwise, Span<double> result)
    {
        for (int i = 0; i < kept.Length; i++)
        {
            result[i] = kept[i] ? ifKept[i] : otherwise.IsEmpty ? 0 : otherwise[i];
        }
    }
}
