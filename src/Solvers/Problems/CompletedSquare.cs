namespace HpcSaddle.Solvers;

/// <summary>
/// v'Qv + c'v written as |Rv + g|^2 - |g|^2 + h'v, by Cholesky with diagonal pivoting. R has a row for each unit of Q's rank,
/// and h is 0 when c lies in Q's range. What is below <c>Rounding</c>, relative to the terms it came from, counts as 0.
/// </summary>
/// <param name="Rows">R.</param>
/// <param name="Offsets">g.</param>
/// <param name="Rest">h.</param>
/// <param name="Rounding">The relative error that the input's precision allows.</param>
internal sealed record CompletedSquare(List<double[]> Rows, List<double> Offsets, double[] Rest, double Rounding)
{
    public static CompletedSquare Of<T>(LinearOperator<T> matrix, ReadOnlySpan<T> linear, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = matrix.Columns;
        double[][] q = SymmetricPart(matrix, name);
        var square = new CompletedSquare([], [], new double[n], 16 * Math.Sqrt(n) * Precision.Epsilon<T>());
        Elementwise.Convert(linear, square.Rest.AsSpan());

        // Pivots are judged against their own diagonal entries, so that the units of the variables do not decide the rank.
        double[] scales = [.. q.Select((row, i) => Math.Sqrt(Math.Abs(row[i])))];
        double Share(int i) => scales[i] == 0 ? 0 : q[i][i] / scales[i] / scales[i];
        while (n > 0 && Enumerable.Range(0, n).MaxBy(Share) is var pivot && Share(pivot) > square.Rounding)
        {
            square.Eliminate(q, pivot);
        }

        double offsets = Reduction.Norm<double>([.. square.Offsets]);
        for (int i = 0; i < n; i++)
        {
            square.Rest[i] = Math.Abs(square.Rest[i]) <= square.Rounding * scales[i] * offsets ? 0 : square.Rest[i];
            for (int j = 0; j <= i; j++)
            {
                if (Math.Abs(q[i][j]) > 16 * square.Rounding * scales[i] * scales[j])
                {
                    Guard.Throw(name, "is not positive semidefinite, so the constraint would not be convex");
                }
            }
        }

        return square;
    }

    private static double[][] SymmetricPart<T>(LinearOperator<T> matrix, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = matrix.Columns;
        T[] unit = new T[n], column = new T[n];
        double[][] q = new double[n][];
        for (int i = 0; i < n; i++)
        {
            unit[i] = T.One;
            matrix.Multiply(unit, column);
            unit[i] = T.Zero;
            Guard.Finite<T>(column, name);
            Elementwise.Convert<T, double>(column, q[i] = new double[n]);
            for (int j = 0; j < i; j++)
            {
                q[i][j] = q[j][i] = (q[i][j] + q[j][i]) / 2;
            }
        }

        return q;
    }

    private void Eliminate(double[][] q, int pivot)
    {
        double root = Math.Sqrt(q[pivot][pivot]), offset = Rest[pivot] / (2 * root);
        double[] row = [.. q[pivot].Select(entry => entry / root)];
        Rows.Add(row);
        Offsets.Add(offset);
        Elementwise.Combine<double>(1, Rest, -2 * offset, row, Rest);
        for (int i = 0; i < q.Length; i++)
        {
            if (row[i] != 0)
            {
                Elementwise.Combine<double>(1, q[i], -row[i], row, q[i]);
                q[i][pivot] = 0;
            }
        }

        Array.Clear(q[pivot]);
        Rest[pivot] = 0;
    }
}
