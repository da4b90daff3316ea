using System.Numerics;

namespace HpcSaddle.Sparse.Tests;

/// <summary>A random matrix as triplets, with the naive products that the fast ones are checked against.</summary>
internal sealed record Sample(int Rows, int Columns, int[] I, int[] J, double[] V)
{
    /// <summary>Rows are empty, short or long; entries come in any order, with duplicates. Values are exact in float.</summary>
    public static Sample Draw(int seed, int? rows = null, int? columns = null)
    {
        var random = new Random(seed);
        int m = rows ?? random.Next(random.Next(2) == 0 ? 20 : 300), n = columns ?? random.Next(random.Next(2) == 0 ? 20 : 300);
        var entries = Enumerable.Range(0, n == 0 ? 0 : m)
            .SelectMany(i => Enumerable.Range(0, random.Next(40) == 0 ? random.Next(400) : random.Next(7)).Select(_ => (I: i, J: random.Next(n), V: random.Next(-64, 65) / 16.0)))
            .ToArray();
        random.Shuffle(entries);
        return new(m, n, [.. entries.Select(e => e.I)], [.. entries.Select(e => e.J)], [.. entries.Select(e => e.V)]);
    }

    /// <summary>Small multiples of 1/4, so that every sum is exact in any order and results can be compared for equality.</summary>
    public static double[] Vector(int length, int seed) => [.. Enumerable.Range(0, length).Select(i => ((((i * 7) + (seed & 255)) % 17) - 8) / 4.0)];

    public static T[] As<T>(double[] values)
        where T : INumberBase<T> => [.. values.Select(T.CreateChecked)];

    public Sample Transposed() => new(Columns, Rows, J, I, V);

    public CsrMatrix<T> ToCsr<T>()
        where T : unmanaged, IFloatingPointIeee754<T> => CsrMatrix.FromTriplets<T>(Rows, Columns, I, J, As<T>(V));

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
