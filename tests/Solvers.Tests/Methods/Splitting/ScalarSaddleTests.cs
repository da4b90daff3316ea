using HpcSaddle.Kernels;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class ScalarSaddleTests
{
    [SeededProperty]
    public void ClosedFormAgreesWithBisection(int seed, byte length)
    {
        var random = new Random(seed);
        double[] Draw(double lower, double upper) => [.. Enumerable.Range(0, length % 40).Select(_ => lower + ((upper - lower) * random.NextDouble()))];
        double[] a = Draw(0, 2), b = Draw(-5, 5), c = Draw(0, 2), p = Draw(-2, 2), q = Draw(-2, 2), u = Draw(-2, 2), v = Draw(-2, 2);
        double[] xLower = Draw(-1, 0), xUpper = Draw(0, 1), yLower = [.. Draw(-2, 0).Select(bound => bound < -1 ? double.NegativeInfinity : bound)], yUpper = Draw(0, 1);
        double[] x = Draw(0, 0), y = Draw(0, 0), forX = Draw(0, 0), forY = Draw(0, 0);
        double r = 0.01 + random.NextDouble(), s = 0.01 + random.NextDouble(), value = 0;

        var terms = new ScalarSaddle<double>(a, b, c, p, q);
        terms.Solve(new() { Center = u, Penalty = r, Lower = xLower, Upper = xUpper }, new() { Center = v, Penalty = s, Lower = yLower, Upper = yUpper }, x, y);
        terms.GradientX(u, v, forX);
        terms.GradientY(u, v, forY);

        for (int i = 0; i < x.Length; i++)
        {
            double Reply(double to) => Math.Clamp(((b[i] * to) + q[i] + (s * v[i])) / (c[i] + s), yLower[i], yUpper[i]);
            double low = xLower[i], high = xUpper[i];
            for (int round = 0; round < 60; round++)
            {
                double middle = (low + high) / 2;
                (low, high) = (a[i] * middle) + (b[i] * Reply(middle)) + p[i] + (r * (middle - u[i])) < 0 ? (middle, high) : (low, middle);
            }

            Assert.Equal(low, x[i], 1e-11);
            Assert.Equal(Reply(low), y[i], 1e-11);
            Assert.Equal((a[i] * u[i]) + (b[i] * v[i]) + p[i], forX[i], 1e-13);
            Assert.Equal((b[i] * u[i]) - (c[i] * v[i]) + q[i], forY[i], 1e-13);
            value += (a[i] * u[i] * u[i] / 2) + (b[i] * u[i] * v[i]) - (c[i] * v[i] * v[i] / 2) + (p[i] * u[i]) + (q[i] * v[i]);
        }

        Assert.Equal(value, terms.Value(u, v), 1e-11);
    }
}
