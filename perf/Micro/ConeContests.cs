using HpcSaddle.Kernels;

namespace HpcSaddle.Micro;

/// <summary>The cones and the nuclear norm beside scalar loops. Each takes as many whole blocks as the point holds.</summary>
internal static class ConeContests
{
    /// <summary>Larger matrices would take minutes at the longest lengths, so those hold several of this order.</summary>
    private const int LargeOrder = 30;

    private static readonly double[] s_matrix = new double[LargeOrder * LargeOrder], s_vectors = new double[LargeOrder * LargeOrder];
    private static readonly double[] s_function = new double[LargeOrder * LargeOrder];
    private static double[] s_scratch = [];

    private delegate void Map(ReadOnlySpan<double> point, Span<double> result);

    public static Contest[] All { get; } =
    [
        Blocks("cones", 4, (x, y) => Projection.SecondOrderCones(x, 4, y), SecondOrder),
        Blocks("rotated-cones", 4, (x, y) => Projection.RotatedSecondOrderCones(x, 4, y), Rotated),
        Blocks("exponential-cones", 3, (x, y) => Projection.ExponentialCone(x, y), Exponential),
        Blocks("semidefinite-3", 9, (x, y) => Projection.SemidefiniteCone(x, 3, y, Scratch(x.Length)), Semidefinite),
        Blocks("semidefinite-30", s_matrix.Length, LargeSemidefinite, Semidefinite),
        new(
            "nuclear-norm",
            d => Each(d, s_matrix.Length, static (x, y) => Proximal.NuclearNorm(x, LargeOrder, 1, y, Scratch(x.Length))),
            d => Each(d, s_matrix.Length, static (x, y) => NuclearNorm(x, y))),
    ];

    private static Contest Blocks(string name, int block, Map kernel, Map rival) => new(
        name,
        d => kernel(d.Point.AsSpan(..^(d.Point.Length % block)), d.Result.AsSpan(..^(d.Point.Length % block))),
        d => Each(d, block, rival));

    private static void Each(Data d, int block, Map map)
    {
        for (int start = 0; start + block <= d.Point.Length; start += block)
        {
            map(d.Point.AsSpan(start, block), d.Result.AsSpan(start, block));
        }
    }

    private static double[] Scratch(int length) => s_scratch.Length >= 3 * length ? s_scratch : s_scratch = new double[3 * length];

    private static void LargeSemidefinite(ReadOnlySpan<double> point, Span<double> result) =>
        Projection.SemidefiniteCone(point, LargeOrder, result, Scratch(point.Length));

    private static void SecondOrder(ReadOnlySpan<double> point, Span<double> result)
    {
        double height = point[0], norm = Scalar.Norm(point[1..]), middle = Math.Clamp((height + norm) / 2, 0, norm);
        Scalar.Scale(point, middle / norm, result);
        result[0] = Math.Max(middle, height);
    }

    private static void Rotated(ReadOnlySpan<double> point, Span<double> result)
    {
        static void Reflect(Span<double> x) => (x[0], x[1]) = ((x[0] + x[1]) * Math.Sqrt(0.5), (x[0] - x[1]) * Math.Sqrt(0.5));
        point.CopyTo(result);
        Reflect(result);
        SecondOrder(result, result);
        Reflect(result);
    }

    /// <summary>Bisection on Friberg's function.</summary>
    private static void Exponential(ReadOnlySpan<double> point, Span<double> result)
    {
        double x = point[0], y = point[1], z = point[2];
        if (x <= -40 * Math.Max(y, 0) || (y > 0 && y * Math.Exp(x / y) <= z))
        {
            (result[0], result[1], result[2]) = (x, Math.Max(y, 0), Math.Max(z, 0));
            return;
        }

        double low = x > 0 ? Math.Clamp(1 - (y / x), -40, 40) : -40, high = y > 0 ? Math.Min(x / y, 40) : 40;
        while (high - low > 1e-13)
        {
            double r = (low + high) / 2, e = Math.Exp(r);
            (low, high) = (((r - 1) * x) + y) * e > ((x - (r * y)) / e) + (z * ((r * r) - r + 1)) ? (low, r) : (r, high);
        }

        ReadOnlySpan<double> ray = [low, 1, Math.Exp(low)];
        Scalar.Scale(ray, Math.Max(0, Scalar.Dot(ray, point)) / Scalar.Dot(ray, ray), result);
    }

    private static void Semidefinite(ReadOnlySpan<double> point, Span<double> result)
    {
        int n = (int)Math.Sqrt(point.Length);
        for (int k = 0; k < point.Length; k++)
        {
            s_matrix[k] = (point[k] + point[(k % n * n) + (k / n)]) / 2;
        }

        OfEigenvalues(n, value => Math.Max(0, value), result);
    }

    /// <summary>By the eigenvalues of A A'.</summary>
    private static void NuclearNorm(ReadOnlySpan<double> point, Span<double> result)
    {
        const int N = LargeOrder;
        for (int k = 0; k < point.Length; k++)
        {
            s_matrix[k] = Scalar.Dot(point.Slice(k / N * N, N), point.Slice(k % N * N, N));
        }

        OfEigenvalues(N, square => square > 1 ? 1 - (1 / Math.Sqrt(square)) : 0, s_function);
        result.Clear();
        for (int k = 0; k < point.Length; k++)
        {
            Add(s_function[k], point.Slice(k % N * N, N), result.Slice(k / N * N, N));
        }
    }

    /// <summary>A function of the symmetric matrix in <see cref="s_matrix"/>, by cyclic two-sided Jacobi rotations.</summary>
    private static void OfEigenvalues(int n, Func<double, double> function, Span<double> result)
    {
        double[] a = s_matrix, v = s_vectors;
        for (int k = 0; k < n * n; k++)
        {
            v[k] = k % (n + 1) == 0 ? 1 : 0;
        }

        for (bool moved = true; moved;)
        {
            moved = false;
            for (int p = 0; p < n; p++)
            {
                for (int q = p + 1; q < n; q++)
                {
                    if (Math.Abs(a[(p * n) + q]) > 1e-14)
                    {
                        double ratio = (a[(q * n) + q] - a[(p * n) + p]) / (2 * a[(p * n) + q]);
                        double tangent = 1 / (ratio + Math.CopySign(Math.Sqrt(1 + (ratio * ratio)), ratio));
                        Rotate(a, p * n, q * n, 1, n, tangent);
                        Rotate(a, p, q, n, n, tangent);
                        Rotate(v, p * n, q * n, 1, n, tangent);
                        moved = true;
                    }
                }
            }
        }

        result.Clear();
        for (int k = 0; k < n; k++)
        {
            double value = function(a[(k * n) + k]);
            for (int i = 0; i < n && value != 0; i++)
            {
                Add(value * v[(k * n) + i], v.AsSpan(k * n, n), result.Slice(i * n, n));
            }
        }
    }

    private static void Rotate(double[] m, int i, int j, int stride, int count, double tangent)
    {
        double cosine = 1 / Math.Sqrt(1 + (tangent * tangent)), sine = tangent * cosine;
        for (; count > 0; count--, i += stride, j += stride)
        {
            (m[i], m[j]) = ((cosine * m[i]) - (sine * m[j]), (sine * m[i]) + (cosine * m[j]));
        }
    }

    private static void Add(double factor, ReadOnlySpan<double> x, Span<double> sum)
    {
        for (int i = 0; i < x.Length; i++)
        {
            sum[i] += factor * x[i];
        }
    }
}
