using HpcSaddle.Kernels;

namespace HpcSaddle.Solvers.Tests.Splitting;

public class ScalarSaddleTests
{
    [SeededProperty]
    public void ClosedFormAgreesWithBisection(Inputs any)
    {
        Axis n = any.Axis("length", 0, 39);
        double[] Draw(string name, double lower, double upper) => any.Vector(name, Numbers.Between(lower, upper), n);
        double[] a = Draw("a", 0, 2), b = Draw("b", -5, 5), c = Draw("c", 0, 2), p = Draw("p", -2, 2), q = Draw("q", -2, 2);
        double[] u = Draw("u", -2, 2), v = Draw("v", -2, 2), xLower = Draw("x lower", -1, 0), xUpper = Draw("x upper", 0, 1);
        double[] yLower = any.Vector("y lower", Numbers.Between(-1, 0).Or(double.NegativeInfinity, oneIn: 2), n), yUpper = Draw("y upper", 0, 1);
        double[] x = new double[n.Length], y = new double[n.Length], forX = new double[n.Length], forY = new double[n.Length];
        double r = any.Number("r", Numbers.Between(0.01, 1.01)), s = any.Number("s", Numbers.Between(0.01, 1.01)), value = 0;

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
