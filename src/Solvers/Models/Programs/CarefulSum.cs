namespace HpcSaddle.Solvers;

/// <summary>Sums that carry each rounding error along, and so are as good as in twice the precision (Ogita, Rump and Oishi).</summary>
internal static class CarefulSum
{
    /// <summary>A start plus a row's product with x; and the sum of the sizes of that product's terms.</summary>
    [MethodImpl(Compile.Hot)]
    public static (double Sum, double Terms) Of(CsrMatrix<double> matrix, int row, ReadOnlySpan<double> x, double start = 0)
    {
        double sum = start, lost = 0, terms = 0;
        for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
        {
            double entry = matrix.Values[k], value = x[matrix.ColumnIndices[k]], term = entry * value, next = sum + term, taken = next - sum;
            lost += Math.FusedMultiplyAdd(entry, value, -term) + (sum - (next - taken)) + (term - taken);
            terms += Math.Abs(term);
            sum = next;
        }

        return (sum + lost, terms);
    }

    /// <summary>
    /// A row's product with x, whose terms are at most about <paramref name="size"/>, as two parts that processes can add up without
    /// losing that care. The first lies on a grid so coarse that its sums are exact, and the second is what is left.
    /// </summary>
    public static (double Coarse, double Fine) Parts(CsrMatrix<double> matrix, int row, ReadOnlySpan<double> x, double size, Spread columns)
    {
        double sum = Of(matrix, row, x).Sum;
        if (!columns.IsSplit)
        {
            return (sum, 0);
        }

        int grid = Math.ILogB(size) - 32;
        double coarse = Math.ScaleB(Math.Round(Math.ScaleB(sum, -grid)), grid);
        return (coarse, Of(matrix, row, x, -coarse).Sum);
    }
}
