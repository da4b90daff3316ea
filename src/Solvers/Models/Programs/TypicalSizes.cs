namespace HpcSaddle.Solvers;

/// <summary>
/// How large a variable and a cost typically are in the equilibrated program. They are lower quartiles of the data, so
/// neither some huge numbers nor a few tiny ones move them.
/// </summary>
internal readonly record struct TypicalSizes(double Point, double Slope)
{
    [MethodImpl(Compile.Hot)]
    public static TypicalSizes Of<T>(ProgramData<T> data, SizeCounts sizes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ReadOnlySpan<double> scales = data.EvenScales;
        ReadOnlySpan<T> costs = data.Costs, lower = data.RowLower, upper = data.RowUpper;
        for (int i = 0; i < lower.Length; i++)
        {
            sizes.Add(lower[i].ToDouble() * scales[costs.Length + i]);
            sizes.Add(upper[i].ToDouble() * scales[costs.Length + i]);
        }

        // Any one kind may be all stand-ins for none, as when every variable is bounded by 1e9. So the smallest kind counts.
        double point = Take(data.Spread.Rows);
        lower = data.Lower;
        upper = data.Upper;
        for (int j = 0; j < costs.Length; j++)
        {
            sizes.Add(lower[j].ToDouble() / scales[j]);
            sizes.Add(upper[j].ToDouble() / scales[j]);
        }

        point = Math.Min(point, Take(data.Spread.Columns));
        ReadOnlySpan<double> curvatures = data.Curvatures;
        for (int j = 0; j < curvatures.Length && point == double.PositiveInfinity; j++)
        {
            sizes.Add(costs[j].ToDouble() / (curvatures[j] * scales[j]));
        }

        point = Finite(Math.Min(point, Take(data.Spread.Columns)));
        for (int j = 0; j < costs.Length; j++)
        {
            sizes.Add((Math.Abs(costs[j].ToDouble()) + (curvatures.IsEmpty ? 0 : curvatures[j] * scales[j] * point)) * scales[j]);
        }

        return new(point, Finite(Take(data.Spread.Columns)));

        double Take(Spread side) => sizes.Take(spread: side).Quantile is > 0 and var size ? size : double.PositiveInfinity;

        static double Finite(double size) => double.IsFinite(size) ? size : 1;
    }

    /// <summary>The largest entry of a vector, in equilibrated units.</summary>
    public static double Largest<T>(ReadOnlySpan<T> vector, ReadOnlySpan<double> scales, Spread side)
        where T : unmanaged, IFloatingPointIeee754<T> => side.Max(Scaled.MaxNorm(vector, scales[..vector.Length]));
}
