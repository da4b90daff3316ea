namespace HpcSaddle.Solvers.Tests.Functions;

/// <summary>The longer definitions in the catalogue.</summary>
internal static class Definitions
{
    /// <summary>What must be added to both u and v to reach the cone.</summary>
    public static double OutsideRotated(double[] x) => (Math.Sqrt(Math.Pow(x[0] - x[1], 2) + (2 * x[2..].Sum(v => v * v))) - x[0] - x[1]) / 2;

    /// <summary>How far the point must move along (-1, 1, 1), which is inside the cone.</summary>
    public static double OutsideExponential(double[] p) =>
        Least(1 + p.Sum(Math.Abs), t => p[1] + t > 0 && (p[1] + t) * Math.Exp((p[0] - t) / (p[1] + t)) <= p[2] + t);

    /// <summary>
    /// The sum s of the singular values of a matrix with three columns. Their squares' symmetric polynomials e1, e2, e3 are sums of
    /// squared minors, which keeps small ones accurate, and s^2 = e1 + 2 sqrt(e2 + 2 s sqrt e3).
    /// </summary>
    public static double NuclearNorm(double[] x)
    {
        double[][] rows = [.. x.Chunk(3)];
        double e1 = x.Sum(v => v * v), e2 = 0, e3 = 0, sum = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double[] a = rows[i], b = rows[j];
                double[] cross = [(a[1] * b[2]) - (a[2] * b[1]), (a[2] * b[0]) - (a[0] * b[2]), (a[0] * b[1]) - (a[1] * b[0])];
                e2 += cross.Sum(v => v * v);

                // Taking a's direction out of the third row keeps the determinant's rounding in step with e2.
                double[] Across(double[] c) => [.. c.Zip(a, (u, v) => u - (v * Dot(a, c) / Math.Max(Dot(a, a), double.Epsilon)))];
                e3 += rows[..j].Sum(c => Math.Pow(Dot(cross, Across(c)), 2));
            }
        }

        for (int k = 0; k < 60; k++)
        {
            sum = Math.Sqrt(e1 + (2 * Math.Sqrt(e2 + (2 * sum * Math.Sqrt(e3)))));
        }

        return sum;
    }

    /// <summary>How far a 3 x 3 matrix is from symmetric, or the shift that gives it positive pivots if that is more.</summary>
    public static double OutsideSemidefinite(double[] m)
    {
        double shift = Least(1 + m.Sum(Math.Abs), t =>
        {
            double first = m[0] + t, second = m[4] + t - (m[1] * m[1] / first);
            double third = m[8] + t - (m[2] * m[2] / first) - (Math.Pow(m[5] - (m[1] * m[2] / first), 2) / second);
            return first > 0 && second > 0 && third > 0;
        });
        return Math.Max(shift, Math.Abs(m[1] - m[3]) + Math.Abs(m[2] - m[6]) + Math.Abs(m[5] - m[7]));
    }

    private static double Dot(double[] x, double[] y) => FunctionCatalogue<double>.Dot(x, y);

    private static double Least(double high, Func<double, bool> isEnough)
    {
        double low = 0;
        for (int k = 0; k < 60; k++)
        {
            double middle = (low + high) / 2;
            (low, high) = isEnough(middle) ? (low, middle) : (middle, high);
        }

        return low;
    }
}
