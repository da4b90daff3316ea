namespace HpcSaddle.Solvers;

/// <summary>One bound of a variable or a row. Entries count the variables and then the rows.</summary>
internal readonly record struct Limit(int Entry, bool IsUpper, double Value);

/// <summary>
/// Narrows a proof of infeasibility to a few bounds. The weights that add the bounds up to 0 >= 1 form a polyhedron, and at a
/// vertex of it no bound that has a weight can be spared (Gleeson and Ryan). A linear program with uneven costs finds one.
/// </summary>
internal static class Conflict
{
    /// <summary>Bounds that no point meets together. If the search fails or is cancelled, all those that the ray uses.</summary>
    public static List<Limit> Find<T>(ProgramData<T> data, ReadOnlySpan<T> ray, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] lower = [.. Widen(data.Lower), .. Widen(data.RowLower)], upper = [.. Widen(data.Upper), .. Widen(data.RowUpper)];
        if (Enumerable.Range(0, lower.Length).FirstOrDefault(i => lower[i] > upper[i], -1) is >= 0 and int crossed)
        {
            return [new(crossed, false, lower[crossed]), new(crossed, true, upper[crossed])];
        }

        double[] prices = [.. new double[data.Columns], .. Widen(ray)], terms = new double[lower.Length];
        data.MatrixCopy.Exact.SumTerms(prices, terms);
        data.MatrixCopy.Exact.MultiplyTransposed(-1, prices.AsSpan(data.Columns), 0, prices.AsSpan(0, data.Columns));
        List<Limit> candidates =
        [
            .. Enumerable.Range(0, lower.Length)
                .Where(i => (i < data.Columns ? terms[i] : prices[i]) != 0)
                .SelectMany(i => (Limit[])[new(i, false, lower[i]), new(i, true, upper[i])])
                .Where(limit => double.IsFinite(limit.Value)),
        ];
        double gain = Enumerable.Range(0, lower.Length).Sum(i => Prices.Payment(Prices.Payable(prices[i], lower[i], upper[i]), lower[i], upper[i]));
        return Narrow(data, candidates, gain, cancellation)
            ?? [.. candidates.Where(limit => (limit.IsUpper ? -1 : 1) * prices[limit.Entry] > 1e-9 * (limit.Entry < data.Columns ? terms[limit.Entry] : 0))];

        static IEnumerable<double> Widen(ReadOnlySpan<T> values) => values.ToArray().Select(value => value.ToDouble());
    }

    private static List<Limit>? Narrow<T>(ProgramData<T> data, List<Limit> candidates, double gain, CancellationToken cancellation)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A column for each bound. The rows say that the variables cancel, and the last that the bounds' values do not.
        CsrMatrix<double> matrix = data.MatrixCopy.Exact;
        List<(int Row, int Column, double Value)> entries = [];
        double[] costs = new double[candidates.Count], sides = [.. new double[data.Columns], gain];
        foreach ((int column, (int entry, bool isUpper, double value)) in candidates.Index())
        {
            int sign = isUpper ? -1 : 1, row = entry - data.Columns;
            entries.Add((data.Columns, column, sign * value));
            entries.AddRange(row < 0
                ? [(entry, column, sign)]
                : Enumerable.Range(matrix.RowStarts[row], matrix.RowStarts[row + 1] - matrix.RowStarts[row])
                    .Select(k => (matrix.ColumnIndices[k], column, sign * matrix.Values[k])));
            costs[column] = (1 + (0.6180339887498949 * column % 1)) * (row < 0 ? 0.1 * data.EvenScales[entry] : 1 / data.EvenScales[entry]);
        }

        CsrMatrix<double> sums = CsrMatrix.FromTriplets<double>(
            sides.Length, costs.Length, [.. entries.Select(each => each.Row)], [.. entries.Select(each => each.Column)], [.. entries.Select(each => each.Value)]);
        try
        {
            using ProgramSolver<double> solver = new LinearProgram<double>(costs, sums, sides, sides).CreateSolver(new() { Tolerance = 1e-9 }, cancellation);
            SolveResult result = solver.Advance(2000, cancellation);
            double[] weights = [.. solver.X];
            return result.Status == SolveStatus.Optimal ? [.. candidates.Where((_, k) => weights[k] * costs[k] > 1e-12 * result.Objective)] : null;
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
