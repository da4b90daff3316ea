namespace HpcSaddle.Kernels.Tests;

/// <summary>What the projections refuse, and what they only just accept.</summary>
public sealed class ProjectionArgumentTests
{
    private const double Inf = double.PositiveInfinity;

    private readonly double[] _x = [1, 2], _y = new double[2];

    [Theory]
    [InlineData(-1)]
    [InlineData(Inf)]
    [InlineData(double.NaN)]
    public void ABadRadiusOrCapIsNamed(double bad)
    {
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.L2Ball<double>(_x, bad, _y));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.L2Balls<double>(new double[64], 2, bad, new double[64]));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.MaxNormBall<double>(_x, bad, _y));
        Assert.Throws<ArgumentOutOfRangeException>("radius", () => Projection.CappedSimplex<double>(_x, bad, 1, _y));
        Assert.Throws<ArgumentOutOfRangeException>("cap", () => Projection.CappedSimplex<double>(_x, 1, bad, _y));
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(double.NaN, 1)]
    [InlineData(0, double.NaN)]
    public void BoundsOutOfOrderAreRefused(double lower, double upper) =>
        Assert.Throws<ArgumentException>(nameof(lower), () => Projection.Box<double>(_x, lower, upper, _y));

    [Theory]
    [InlineData(Inf)]
    [InlineData(double.NaN)]
    public void DataThatIsNotFiniteIsNamed(double bad)
    {
        Assert.ThrowsAny<ArgumentException>(() => Projection.Hyperplane<double>(_x, _x, bad, _y));
        Assert.Throws<ArgumentException>("level", () => Projection.BoxWithEquality<double>(_x, [-Inf, -Inf], [Inf, Inf], _x, bad, _y));
        Assert.Equal("matrix", Assert.ThrowsAny<ArgumentException>(() => new AffineProjection<double>(new[,] { { 1, bad } }, [1])).ParamName);
        Assert.Equal("rightHandSide", Assert.ThrowsAny<ArgumentException>(() => new AffineProjection<double>(new[,] { { 1.0 } }, [bad])).ParamName);
    }

    [Fact]
    public void ALevelMayMissTheBoxByRoundingAndNoMore()
    {
        foreach (double sign in (double[])[1, -1])
        {
            void Project(double miss) => Projection.BoxWithEquality<double>(_x, [-1, -1], [1, 1], [1, 1], sign * 2 * (1 + miss), _y);
            Project(1e-10);
            Assert.Equal([sign, sign], _y);
            Assert.Throws<ArgumentException>("level", () => Project(1e-6));
        }
    }

    [Fact]
    public void AFreeEntryOutsideTheEquationDoesNotWidenItsReach()
    {
        Projection.BoxWithEquality<double>(_x, [-Inf, 0], [Inf, 1], [0, 1], 0.5, _y);
        Assert.Equal([1, 0.5], _y);
        Assert.Throws<ArgumentException>("level", () => Projection.BoxWithEquality<double>(_x, [-Inf, 0], [Inf, 1], [0, 1], -1, _y));
    }

    [Fact]
    public void WhatIsReadAfterTheFirstWriteMayNotShareItsMemory()
    {
        var affine = new AffineProjection<double>(new double[,] { { 1, 1 } }, [1]);
        Assert.Throws<ArgumentException>(() => affine.Project(_x, _y, _x));
        Assert.Equal([1, 2], _x);
        Assert.Throws<ArgumentException>(() => affine.Project(_x, _y, _y));
        Assert.Equal([0, 0], _y);
        Assert.Throws<ArgumentException>(() => Projection.BoxWithEquality<double>(_y, [0, 0], [1, 1], _x, 1, _x));
    }
}
