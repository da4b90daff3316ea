using System.Numerics;

namespace HpcSaddle.Testing;

/// <summary>A random matrix as triplets, with the naive products that the fast ones are checked against.</summary>
internal sealed record Triplets(int Rows, int Columns, int[] I, int[] J, double[] V)
{
    /// <summary>The axis for a vector that must shrink with the rows.</summary>
    public Axis RowAxis { get; private init; } = Rows;

    public Axis ColumnAxis { get; private init; } = Columns;

    /// <summary>Rows are empty, short or long; entries come in any order, with duplicates. Values are exact in float.</summary>
    public static Triplets Draw(Inputs any, Axis rows = null, Axis columns = null)
    {
        static int Length(Random random) => random.Next(random.Next(2) == 0 ? 20 : 300);
        rows ??= any.Axis("rows", 0, Length);
        columns ??= any.Axis("columns", 0, Length);
        return Draw(any, "matrix", Numbers.Multiples(1.0 / 16, -4, 4), rows, columns, random =>
        {
            int RowLength() => random.Next(40) == 0 ? random.Next(400) : random.Next(7);
            (int, int)[] places = [.. Enumerable.Range(0, columns.Length == 0 ? 0 : rows.Length)
                .SelectMany(i => Enumerable.Range(0, RowLength()).Select(_ => (i, random.Next(columns.Length))))];
            random.Shuffle(places);
            return places;
        });
    }

    public static Triplets Draw(Inputs any, string name, Numbers kind, Axis rows, Axis columns, Func<Random, IEnumerable<(int, int)>> pattern)
    {
        (int[] i, int[] j, double[] v) = any.Entries(name, kind, rows, columns, pattern);
        return new(rows.Length, columns.Length, i, j, v) { RowAxis = rows, ColumnAxis = columns };
    }

    /// <summary>Small multiples of 1/4, so that every sum is exact in any order and results can be compared for equality.</summary>
    public static double[] Vector(Inputs any, string name, Axis length) => any.Vector(name, Numbers.Multiples(0.25, -2, 2), length);

    public static T[] As<T>(double[] values)
        where T : INumberBase<T> => [.. values.Select(T.CreateChecked)];

    public Triplets Transposed() => new(Columns, Rows, J, I, V);

    public Sparse.CsrMatrix<T> ToCsr<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => Sparse.CsrMatrix.FromTriplets<T>(Rows, Columns, I, J, As<T>(V));

    public double[,] ToArray()
    {
        double[,] dense = new double[Rows, Columns];
        for (int k = 0; k < V.Length; k++)
        {
            dense[I[k], J[k]] += V[k];
        }

        return dense;
    }

    public double[] Times(double alpha, double[] x, double beta, double[] y)
    {
        double[] result = [.. y.Select(value => beta == 0 ? 0 : beta * value)];
        for (int k = 0; k < V.Length; k++)
        {
            result[I[k]] += alpha * V[k] * x[J[k]];
        }

        return result;
    }
}
