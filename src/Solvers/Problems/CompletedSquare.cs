namespace HpcSaddle.Solvers;

/// <summary>
/// v'Qv + c'v written as |Rv + g|^2 - |g|^2 + h'v. Where the rank of Q is clear, R has a row for each unit of it, and h
/// is 0 when c lies in Q's range. What is below <c>Rounding</c>, relative to the terms it came from, counts as 0.
/// </summary>
/// <param name="Rows">R.</param>
/// <param name="Offsets">g.</param>
/// <param name="Rest">h.</param>
/// <param name="Rounding">The relative error that the input's precision allows.</param>
internal sealed record CompletedSquare(List<(int Column, double Value)[]> Rows, List<double> Offsets, double[] Rest, double Rounding)
{
    // Up to this size pivoting, which finds the rank more surely, costs next to nothing.
    private const int SmallSize = 100;

    private const string NotConvex = "is not positive semidefinite, so the constraint would not be convex";

    public static CompletedSquare Of<T>(LinearOperator<T> matrix, ReadOnlySpan<T> linear, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int n = matrix.Columns;
        var square = new CompletedSquare([], [], new double[n], 16 * Math.Sqrt(n) * Precision.Epsilon<T>());
        Elementwise.Convert(linear, square.Rest.AsSpan());
        CsrMatrix<T>? sparse = n > SmallSize ? matrix as CsrMatrix<T> : null;
        double[] scales = sparse is null
            ? square.FactorDense(SymmetricPart(matrix, name), name)
            : square.FactorSparse(SymmetricPart(sparse), name);
        double offsets = Reduction.Norm<double>([.. square.Offsets]);
        for (int i = 0; i < n; i++)
        {
            square.Rest[i] = Math.Abs(square.Rest[i]) <= square.Rounding * scales[i] * offsets ? 0 : square.Rest[i];
        }

        // Without pivoting g can be huge, and it gains nothing unless it takes all of c.
        if (sparse is not null && square.Rest.Any(entry => entry != 0))
        {
            CollectionsMarshal.AsSpan(square.Offsets).Clear();
            Elementwise.Convert(linear, square.Rest.AsSpan());
        }

        return square;
    }

    /// <summary>The entries of a vector that are not 0.</summary>
    public static (int Column, double Value)[] Entries(IEnumerable<double> vector) => [.. vector.Index().Where(entry => entry.Item != 0)];

    private static CsrMatrix<double> SymmetricPart<T>(CsrMatrix<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int[] rows = [.. Enumerable.Range(0, matrix.Rows)
            .SelectMany(i => Enumerable.Repeat(i, matrix.RowStarts[i + 1] - matrix.RowStarts[i]))];
        double[] halves = [.. matrix.Values.ToArray().Select(value => value.ToDouble() / 2)];
        return CsrMatrix.FromTriplets<double>(
            matrix.Rows, matrix.Rows, [.. rows, .. matrix.ColumnIndices], [.. matrix.ColumnIndices, .. rows], [.. halves, .. halves]);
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

    /// <summary>Whether U'DU is Q, to judge by a random vector.</summary>
    private static bool Reproduces(CsrMatrix<double> q, LdlNumeric<double> factor, double[] scales, double tolerance)
    {
        double[] probe = new double[q.Rows], image = new double[q.Rows], error = new double[q.Rows];
        new RandomStream(1).Fill<double>(probe);
        probe = [.. probe.Zip(scales, (entry, scale) => scale > 0 ? entry / scale : entry)];
        CsrMatrix<double> upper = factor.ToUpper();
        q.Multiply(probe, error);
        upper.Multiply(probe, image);
        Elementwise.Multiply(factor.Pivots, image, image.AsSpan());
        upper.MultiplyTransposed(-1, image, 1, error);
        return error.Zip(scales).All(pair => Math.Abs(pair.First) <= tolerance * pair.Second);
    }

    /// <summary>Cholesky with diagonal pivoting. Gives the roots of the diagonal.</summary>
    private double[] FactorDense(double[][] q, string name)
    {
        // Pivots are judged against their own diagonal entries, so that the units of the variables do not decide the rank.
        double[] scales = [.. q.Select((row, i) => Math.Sqrt(Math.Abs(row[i])))];
        double Share(int i) => scales[i] == 0 ? 0 : q[i][i] / scales[i] / scales[i];
        while (q.Length > 0 && Enumerable.Range(0, q.Length).MaxBy(Share) is var pivot && Share(pivot) > Rounding)
        {
            double root = Math.Sqrt(q[pivot][pivot]);
            double[] row = [.. q[pivot].Select(entry => entry / root)];
            Add(Entries(row), Rest[pivot] / (2 * root));
            Rest[pivot] = 0;
            foreach ((int i, double entry) in Rows[^1])
            {
                Elementwise.Combine<double>(1, q[i], -entry, row, q[i]);
                q[i][pivot] = 0;
            }

            Array.Clear(q[pivot]);
        }

        bool IsLeft(int i, int j) => Math.Abs(q[i][j]) > 16 * Rounding * scales[i] * scales[j];
        if (Enumerable.Range(0, q.Length).Any(i => Enumerable.Range(0, i + 1).Any(j => IsLeft(i, j))))
        {
            Guard.Throw(name, NotConvex);
        }

        return scales;
    }

    /// <summary>
    /// The sparse factor, which drops pivots of 0. It does not pivot, so rounding can blur the rank. Then Q is factored with a
    /// ridge at the level of that rounding, and c is left whole in h, since g would be huge. Gives the roots of the diagonal.
    /// </summary>
    private double[] FactorSparse(CsrMatrix<double> q, string name)
    {
        double[] scales = [.. Enumerable.Range(0, q.Rows).Select(i => Math.Sqrt(Math.Abs(q[i, i])))];
        double noise = Math.Max(Rounding, 16 * q.Rows * Precision.Epsilon<double>());
        var factor = new LdlNumeric<double>(LdlPattern.TryAnalyze(q.Rows, q.RowStarts, q.ColumnIndices, LdlLimits.None)
            ?? throw new ArgumentException($"{name} has a factor with more entries than an array can hold.", name));
        int[] order = factor.Pattern.Order;
        bool Factors(double ridge, double threshold)
        {
            factor.Begin(q.Values, [.. scales.Select(scale => ridge * scale * scale)], PivotRule.Drop(threshold));
            return factor.Continue(long.MaxValue) && Reproduces(q, factor, scales, 16 * noise);
        }

        bool isRankClear = Factors(0, noise)
            && factor.Pivots.ToArray().Zip(order).All(pivot => pivot.First == 0 || pivot.First > 1e-7 * Math.Pow(scales[pivot.Second], 2));
        if (!isRankClear && !Factors(noise, 0))
        {
            Guard.Throw(name, NotConvex);
        }

        CsrMatrix<double> upper = factor.ToUpper();
        foreach (int k in Enumerable.Range(0, q.Rows).Where(k => factor.Pivots[k] > 0))
        {
            double root = Math.Sqrt(factor.Pivots[k]);
            IEnumerable<int> places = Enumerable.Range(upper.RowStarts[k], upper.RowStarts[k + 1] - upper.RowStarts[k]);
            double offset = isRankClear ? Rest[order[k]] / (2 * root) : 0;
            Add([.. places.Select(place => (upper.ColumnIndices[place], root * upper.Values[place]))], offset);
            Rest[order[k]] = isRankClear ? 0 : Rest[order[k]];
        }

        return scales;
    }

    private void Add((int Column, double Value)[] row, double offset)
    {
        Rows.Add(row);
        Offsets.Add(offset);
        foreach ((int column, double value) in row)
        {
            Rest[column] -= 2 * offset * value;
        }
    }
}
