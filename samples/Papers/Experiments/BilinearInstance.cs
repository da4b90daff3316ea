using HpcSaddle.Kernels;

namespace HpcSaddle.Papers;

/// <summary>Bilinear quadratics with prescribed spectra and a planted solution.</summary>
internal static class BilinearInstance
{
    private const int N = 30, M = 24;

    /// <summary>The coupling leaves the flattest direction of each player alone, so that the worst-case rates show.</summary>
    public static Instance Generate(string name, (double Modulus, double Smoothness) x, (double Modulus, double Smoothness) y, double norm)
    {
        var random = new Random(5);
        double[][] u = Basis(random, N), v = Basis(random, M);
        double[][] p = Sum(Spectrum(x, N), u, u), q = Sum(Spectrum(y, M), v, v);
        double[][] a = Sum(Spectrum((norm / 10, norm), M - 1), Mixed(random, u[1..]), Mixed(random, v[1..]));
        double[] bestX = random.Normals(N), bestY = random.Normals(M);
        return Instance.From(new
        {
            @case = name,
            n = N,
            m = M,
            P = p,
            p = p.Select((row, i) => -Dot(row, bestX) - Dot(a[i], bestY)),
            Q = q,
            q = q.Select((row, j) => Dot([.. a.Select(line => line[j])], bestX) - Dot(row, bestY)),
            A = a,
            L_x = x.Smoothness,
            mu_x = x.Modulus,
            L_y = y.Smoothness,
            mu_y = y.Modulus,
            reference = new { x = bestX, y = bestY },
        });
    }

    private static double Dot(double[] left, double[] right) => Reduction.Dot<double>(left, right);

    private static double[] Spectrum((double Least, double Most) ends, int count) =>
        [.. Enumerable.Range(0, count).Select(k => ends.Least * Math.Pow(ends.Most / ends.Least, k / (count - 1.0)))];

    /// <summary>The sum over k of weights[k] left[k] right[k]'.</summary>
    private static double[][] Sum(double[] weights, double[][] left, double[][] right) =>
        [.. left[0].Select((_, i) => right[0].Select((_, j) => weights.Select((weight, k) => weight * left[k][i] * right[k][j]).Sum()).ToArray())];

    /// <summary>Another orthonormal basis of the same space.</summary>
    private static double[][] Mixed(Random random, double[][] basis) =>
        [.. Basis(random, basis.Length).Select(mix => basis[0].Select((_, i) => mix.Select((weight, k) => weight * basis[k][i]).Sum()).ToArray())];

    private static double[][] Basis(Random random, int size)
    {
        double[][] rows = random.NormalRows(size, size);
        for (int k = 0; k < size; k++)
        {
            foreach (double[] earlier in rows[..k])
            {
                double overlap = Dot(rows[k], earlier);
                rows[k] = [.. rows[k].Zip(earlier, (own, other) => own - (overlap * other))];
            }

            double length = Reduction.Norm<double>(rows[k]);
            rows[k] = [.. rows[k].Select(entry => entry / length)];
        }

        return rows;
    }
}
