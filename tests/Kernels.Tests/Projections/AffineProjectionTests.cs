using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels.Tests;

public sealed class AffineProjectionTests
{
    [SeededProperty]
    public void AMoveAlongTheRowsIsUndone(int seed, byte size)
    {
        // The rows are scaled mixtures of a few directions, so most are redundant; the last is empty.
        var random = new Random(seed);
        int columns = 1 + (size % 30), rank = 1 + random.Next(columns), rows = rank + 3 + random.Next(5);
        double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => random.NextDouble() - 0.5)];
        double[][] directions = [.. Enumerable.Range(0, columns).Select(_ => Draw(rank))];
        double[] Mixture(double scale)
        {
            double[] shares = Draw(rank);
            return [.. directions.Select(column => scale * Naive.Dot(column, shares))];
        }

        double[][] matrix = [.. Enumerable.Range(1, rows).Select(k => Mixture(k == rows ? 0 : Math.Pow(10, random.Next(-100, 100))))];
        double[] solution = Draw(columns), point = Naive.Minus(solution, Mixture(1)), result = new double[columns];
        var projection = new AffineProjection<double>(new ReadOnlySpan2D<double>([.. matrix.SelectMany(row => row)], rows, columns), new double[rows]);
        double[] levels = [.. matrix.Select(row => Naive.Dot(row, solution))], scratch = new double[projection.Rank];

        Allocation.AssertNone(() =>
        {
            projection.UpdateRightHandSide(levels);
            projection.Project(point, result, scratch);
        });

        Assert.Equal(rank, projection.Rank);
        Naive.AssertClose(solution, result, _ => 1e-11, seed);
    }

    [Fact]
    public void ContradictoryEquationsAreRefusedAndTheOldOnesKept()
    {
        var projection = new AffineProjection<float>(new float[,] { { 1, 1 }, { 2, 2 } }, [1, 2]);
        Assert.Throws<ArgumentException>("rightHandSide", () => projection.UpdateRightHandSide([3, 2]));
        float[] point = [2, 1];
        projection.Project(point, point, new float[1]);
        Assert.Equal(1, point[0], 1e-6f);
        Assert.Equal(0, point[1], 1e-6f);
    }

    [Fact]
    public void NoEquationsLeaveThePointAlone()
    {
        double[] result = new double[2];
        new AffineProjection<double>(new double[0, 2], []).Project([3, 4], result, []);
        Assert.Equal([3, 4], result);
    }
}
