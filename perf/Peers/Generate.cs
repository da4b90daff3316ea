using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>Seeded synthetic inputs.</summary>
internal static class Generate
{
    public static double[] Uniform(int count, Random random) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];

    public static double[] Normal(int count, Random random) =>
        [.. Enumerable.Range(0, count).Select(_ => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble()))];

    /// <summary>Each row has one entry in [-1, 1] in each of several equal stretches of a band around the diagonal.</summary>
    public static CsrMatrix<T> Banded<T>(int rows, int columns, int perRow, int band, int seed = 1)
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        var random = new Random(seed);
        int stretch = band / perRow;
        int[] indices = new int[rows * perRow];
        var values = new T[indices.Length];
        for (int row = 0, k = 0; row < rows; row++)
        {
            int first = (int)((long)row * (columns - band) / rows);
            for (int entry = 0; entry < perRow; entry++, k++)
            {
                (indices[k], values[k]) = (first + (entry * stretch) + random.Next(stretch), T.CreateTruncating((2 * random.NextDouble()) - 1));
            }
        }

        return new(rows, columns, [.. Enumerable.Range(0, rows + 1).Select(row => row * perRow)], indices, values);
    }
}
