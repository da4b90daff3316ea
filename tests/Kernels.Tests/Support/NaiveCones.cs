namespace HpcSaddle.Kernels.Tests;

/// <summary>References for the cones and the nuclear norm. The spectral ones use two-sided rotations in decimal's 28 digits.</summary>
internal static class NaiveCones
{
    public static double[] Rotated(double[] point)
    {
        static double[] Reflect(double[] x) => [(x[0] + x[1]) / Math.Sqrt(2), (x[0] - x[1]) / Math.Sqrt(2), .. x[2..]];
        return Reflect(Naive.Cone(Reflect(point)));
    }

    /// <summary>The nearest of the point itself, the flat face, and the ray whose tangent plane's normal reaches the point.</summary>
    public static double[] Exponential(double[] point)
    {
        double size = Naive.Largest(point), x = point[0] / size, y = point[1] / size, z = point[2] / size;
        if (size == 0 || (y > 0 && y * Math.Exp(x / y) <= z))
        {
            return point;
        }

        if (x <= -300 * Math.Max(y, 0))
        {
            return [point[0], Math.Max(point[1], 0), Math.Max(point[2], 0)];
        }

        double ratio = Math.Clamp(Naive.Root(r => Side(Math.Clamp(r, -300, 300), x, y, z)), -300, 300);
        double[] ray = [ratio, 1, Math.Exp(ratio)];
        double length = Math.Max(0, Naive.Dot(ray, [x, y, z])) / Naive.Dot(ray, ray);
        return [.. ray.Select(entry => length * entry * size)];
    }

    public static double[] Semidefinite(double[] point)
    {
        int n = (int)Math.Sqrt(point.Length);
        (decimal[] a, double size) = Scaled(point);
        decimal[] symmetric = Table(n, n, (i, j) => (a[(i * n) + j] + a[(j * n) + i]) / 2);
        return [.. OfEigenvalues(symmetric, n, value => Math.Max(0, value)).Select(entry => (double)entry * size)];
    }

    /// <summary>f(A A') A, where f(s^2) is the share of the singular value s that is left.</summary>
    public static double[] NuclearNorm(double[] point, int rows, double weight)
    {
        int columns = point.Length / rows;
        (decimal[] a, double size) = Scaled(point);
        decimal[] gram = Table(rows, rows, (i, j) => Enumerable.Range(0, columns).Sum(k => a[(i * columns) + k] * a[(j * columns) + k]));
        decimal Share(decimal square) => square <= 0 ? 0 : Exact(Math.Max(0, 1 - (weight / size / Math.Sqrt((double)square))));
        decimal[] f = OfEigenvalues(gram, rows, Share);
        decimal[] result = Table(rows, columns, (i, j) => Enumerable.Range(0, rows).Sum(k => f[(i * rows) + k] * a[(k * columns) + j]));
        return [.. result.Select(entry => (double)entry * size)];
    }

    /// <summary>Which side of the root a ratio is on: the point's determinant with the ray and its normal, where both count.</summary>
    private static double Side(double r, double x, double y, double z)
    {
        double onRay = (r * x) - x + y, onNormal = x - (r * y);
        return x > 0 && onRay < 0 ? -1 : y > 0 && onNormal < 0 ? 1
            : (onRay * Math.Exp(r)) - (onNormal * Math.Exp(-r)) - (z * ((r * r) - r + 1));
    }

    private static decimal[] OfEigenvalues(decimal[] a, int n, Func<decimal, decimal> function)
    {
        decimal[] vectors = Table(n, n, (i, j) => i == j ? 1 : 0);
        for (bool moved = true; moved;)
        {
            moved = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = 0; q < p; q++)
                {
                    if (Math.Abs(a[(p * n) + q]) > 1e-24m)
                    {
                        // The angle may be rough, so long as the rotation is orthogonal to every digit.
                        double angle = Math.Atan((double)(2 * a[(p * n) + q]) / (double)(a[(p * n) + p] - a[(q * n) + q])) / 2;
                        decimal t = (decimal)Math.Tan(angle / 2), cosine = (1 - (t * t)) / (1 + (t * t)), sine = 2 * t / (1 + (t * t));
                        void Rotate(decimal[] m, int i, int j) => (m[i], m[j]) = ((cosine * m[i]) + (sine * m[j]), (cosine * m[j]) - (sine * m[i]));
                        for (int k = 0; k < n; k++)
                        {
                            Rotate(a, (p * n) + k, (q * n) + k);
                            Rotate(vectors, (p * n) + k, (q * n) + k);
                        }

                        for (int k = 0; k < n; k++)
                        {
                            Rotate(a, (k * n) + p, (k * n) + q);
                        }

                        moved = true;
                    }
                }
            }
        }

        decimal[] values = Table(1, n, (_, k) => function(a[(k * n) + k]));
        return Table(n, n, (i, j) => Enumerable.Range(0, n).Sum(k => values[k] * vectors[(k * n) + i] * vectors[(k * n) + j]));
    }

    private static (decimal[] Entries, double Size) Scaled(double[] point)
    {
        double largest = Naive.Largest(point), size = largest == 0 ? 1 : Math.ScaleB(1, Math.ILogB(largest));
        return ([.. point.Select(entry => Exact(entry / size))], size);
    }

    /// <summary>A cast would keep only 15 digits.</summary>
    private static decimal Exact(double value) => (decimal)(long)Math.ScaleB(value, 60) / (1L << 60);

    private static decimal[] Table(int rows, int columns, Func<int, int, decimal> entry) =>
        [.. Enumerable.Range(0, rows * columns).Select(k => entry(k / columns, k % columns))];
}
