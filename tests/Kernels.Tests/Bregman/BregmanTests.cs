using System.Numerics;

namespace HpcSaddle.Kernels.Tests;

public sealed class BregmanTests
{
    [SeededProperty]
    public void DivergencesMatchTheirDefinitions(Inputs any)
    {
        var sample = new Sample(any, any.Axis("length", 0, 255), Shape.Inside, single: false);
        var c = new Call<double>(sample);
        double[] x = sample.Point, y = sample.Positive, z = sample.Center, lower = sample.Lower, upper = sample.Upper;
        static double Entropy(double p, double q) => (p * Math.Log(p / q)) - p + q;
        void Check(Func<int, double> term, double actual)
        {
            double expected = Enumerable.Range(0, sample.Length).Sum(term);
            Assert.Equal(expected, actual, 1e-13 * (1 + expected));
        }

        Check(i => Entropy(x[i], y[i]), Bregman.EntropyDivergence(c.Point, c.Positive));
        Check(i => (x[i] / y[i]) - Math.Log(x[i] / y[i]) - 1, Bregman.BurgDivergence(c.Point, c.Positive));
        Check(i => y[i] * (x[i] - z[i]) * (x[i] - z[i]) / 2, Bregman.DiagonalDivergence(c.Point, c.Center, c.Positive));
        Check(
            i => Entropy(x[i] - lower[i], z[i] - lower[i]) + Entropy(upper[i] - x[i], upper[i] - z[i]),
            Bregman.FermiDiracDivergence(c.Point, c.Center, c.Lower, c.Upper));
        Allocation.AssertNone(() => _ = Bregman.EntropyDivergence<double>(x, y) + Bregman.BurgDivergence<double>(x, y)
            + Bregman.DiagonalDivergence<double>(x, z, y) + Bregman.FermiDiracDivergence<double>(x, z, lower, upper));
    }

    [Fact]
    public void TheDivergenceOfNearbyPointsIsNotLostToCancellation()
    {
        double gap = Math.ScaleB(1, -45);
        Assert.Equal(1 / 0.6, Bregman.EntropyDivergence<double>([0.3 + gap], [0.3]) / (gap * gap), 1e-11);
        Assert.Equal(1 / 0.18, Bregman.BurgDivergence<double>([0.3 + gap], [0.3]) / (gap * gap), 1e-11);
        Assert.Equal((1.0009 * Math.Log(1.0009)) - (1.0009 - 1), Bregman.EntropyDivergence<double>([1.0009, 0], [1, 0]), 1e-18);
        Assert.Equal(1.0009 - 1 - Math.Log(1.0009), Bregman.BurgDivergence<double>([1.0009], [1]), 1e-18);
    }

    [Theory]
    [InlineData("simplex")]
    [InlineData("simplices")]
    [InlineData("orthant")]
    [InlineData("lower")]
    [InlineData("upper")]
    public void ACoordinateDrivenToTheEdgeComesBackWithoutDenormals(string geometry)
    {
        Recover<double>(geometry, 1e300);
        Recover<float>(geometry, 1e38);
    }

    private static void Recover<T>(string geometry, double push)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] Repeat(double even, double odd) => [.. Enumerable.Range(0, 70).Select(i => T.CreateTruncating(i % 2 == 0 ? even : odd))];
        double sign = geometry == "upper" ? -1 : 1, start = geometry is "lower" or "upper" ? 1.5 : geometry == "simplex" ? 1.0 / 70 : 0.5;
        T[] x = Repeat(start, start), lower = Repeat(1, 1), upper = Repeat(2, 2);
        void Step(T[] gradient)
        {
            switch (geometry)
            {
                case "simplex":
                    Bregman.EntropySimplex<T>(x, gradient, T.One, T.One, x);
                    break;
                case "simplices":
                    Bregman.EntropySimplices<T>(x, gradient, T.One, 2, T.One, x);
                    break;
                case "orthant":
                    Bregman.EntropyOrthant<T>(x, gradient, T.One, x);
                    break;
                default:
                    Bregman.FermiDirac<T>(x, gradient, T.One, lower, upper, x);
                    break;
            }

            Assert.True(Array.TrueForAll(x, T.IsNormal));
        }

        double Progress() => sign * (double.CreateTruncating(x[0]) - start);
        Step(Repeat(sign * push, 0));
        Assert.True(Progress() < -0.01);
        T[] pull = Repeat(-0.1 * sign, 0);
        for (int k = 0; k < 3600 && Progress() < 0; k++)
        {
            Step(pull);
        }

        Assert.True(Progress() >= 0);
    }
}
