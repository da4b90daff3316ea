namespace HpcSaddle.Papers;

/// <summary>Seeded data for the built-in instances.</summary>
internal static class RandomData
{
    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int length, double deviation = 1) =>
        [.. Enumerable.Range(0, length).Select(_ => deviation * random.Normal())];

    public static double[] Uniforms(this Random random, int length, double lower = 0, double upper = 1) =>
        [.. Enumerable.Range(0, length).Select(_ => lower + ((upper - lower) * random.NextDouble()))];

    /// <summary>A matrix as a list of rows, which is how an instance holds it.</summary>
    public static double[][] NormalRows(this Random random, int rows, int columns, double deviation = 1) =>
        [.. Enumerable.Range(0, rows).Select(_ => random.Normals(columns, deviation))];
}
