using CommunityToolkit.HighPerformance;

namespace HpcSaddle.Kernels.Tests;

public sealed class AffineProjectionTests
{
    [SeededProperty]
    public void AMoveAlongTheRowsIsUndone(Inputs any)
    {
        // The rows are scaled mixtures of a few directions, so most are redundant; the last is empty.
        Axis width = any.Axis("columns", 1, 30), span = any.Axis("rank", 1, width.Length);
        Axis mixtures = any.Axis("rows", span.Length + 2, random => span.Length + 2 + random.Next(5));
        (int columns, int rank, int rows) = (width.Length, span.Length, mixtures.Length + 1);
        Numbers kind = Numbers.Between(-0.5, 0.5);
        double[][] directions = any.Rows("directions", kind.Generic, width, span);
        double[] Mixture(double[] shares, double power) => [.. directions.Select(column => Math.Pow(10, power) * Naive.Dot(column, shares))];

        double[] powers = any.Vector("powers of ten", Numbers.Whole(-100, 99), mixtures);
        double[][] matrix = [.. any.Rows("shares", kind.Generic, mixtures, span).Zip(powers, Mixture), new double[columns]];
        double[] solution = any.Vector("solution", kind, width), result = new double[columns];
        double[] point = Naive.Minus(solution, Mixture(any.Vector("move", kind, span), 0));
        var projection = new AffineProjection<double>(new ReadOnlySpan2D<double>([.. matrix.SelectMany(row => row)], rows, columns), new double[rows]);
        double[] levels = [.. matrix.Select(row => Naive.Dot(row, solution))], scratch = new double[projection.Rank];

        Allocation.AssertNone(() =>
        {
            projection.UpdateRightHandSide(levels);
            projection.Project(point, result, scratch);
        });

        Assert.Equal(rank, projection.Rank);
        Naive.AssertClose(solution, result, _ => 1e-11, "projection");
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
    public void EvenASlightContradictionIsRefused()
    {
        Assert.Throws<ArgumentException>("rightHandSide", () => new AffineProjection<double>(new double[,] { { 1, 1 }, { 2, 2 } }, [1, 2.000002]));
        Assert.Throws<ArgumentException>("rightHandSide", () => new AffineProjection<double>(new double[,] { { 1, 1 }, { 0, 0 } }, [1, 1e-30]));
    }

    [Fact]
    public void ARowThatDiffersByFloatsRoundingIsRedundant() =>
        Assert.Equal(1, new AffineProjection<float>(new[,] { { 0.1f, 0.7f }, { 0.3f, 2.1f } }, [0, 0]).Rank);

    [Fact]
    public void NearlyParallelRowsAreKeptAndTheirBasisIsOrthogonal()
    {
        // The three rows span the vectors whose last entry is 0.
        double[,] matrix = { { 0.3, 0.7, 0.2, 0 }, { 0.3, 0.7 + 1e-10, 0.2, 0 }, { 0.3, 0.7, 0.2 + 1e-10, 0 } };
        var projection = new AffineProjection<double>(matrix, [0, 0, 0]);
        double[] point = [1, 2, 3, 4];
        projection.Project(point, point, new double[3]);
        Naive.AssertClose([0, 0, 0, 4], point, _ => 1e-14, "projection");
    }

    [Fact]
    public void NoEquationsLeaveThePointAlone()
    {
        double[] result = new double[2];
        new AffineProjection<double>(new double[0, 2], []).Project([3, 4], result, []);
        Assert.Equal([3, 4], result);
    }
}
