namespace HpcSaddle.Solvers.Tests;

/// <summary>Solves a small convex program exactly, by Lemke's complementary pivots in rational arithmetic.</summary>
internal static class Lemke
{
    public static (SolveStatus Status, double[] X) Solve(DenseProgram p)
    {
        // With x = u - v and each bound as a row g'x >= h, the conditions for optimality are w = Mz + q, w, z >= 0, w'z = 0.
        int n = p.Costs.Length;
        double[][] entries = [.. Enumerable.Range(0, n).Select(j => Enumerable.Range(0, n).Select(k => k == j ? 1.0 : 0).ToArray()), .. p.Rows];
        (double[] G, double H)[] bounds =
        [
            .. entries.Zip([.. p.Lower, .. p.RowLower]).Where(pair => double.IsFinite(pair.Second)),
            .. entries.Zip([.. p.Upper, .. p.RowUpper]).Where(pair => double.IsFinite(pair.Second)).Select(pair => (Programs.Times(pair.First, -1), -pair.Second)),
        ];
        Rational[] z = Pivot(weight: 1);
        return z is not null ? (SolveStatus.Optimal, [.. Enumerable.Range(0, n).Select(j => (double)(z[j] - z[n + j]))])
            : (Pivot(weight: 0) is null ? SolveStatus.Infeasible : SolveStatus.Unbounded, null);

        Rational[] Pivot(int weight) => Complement(
            (2 * n) + bounds.Length,
            (i, j) => i < 2 * n && j < 2 * n ? weight * Sign(i) * Sign(j) * (p.Hessian?[i % n][j % n] ?? 0)
                : i < 2 * n ? -Sign(i) * bounds[j - (2 * n)].G[i % n]
                : j < 2 * n ? Sign(j) * bounds[i - (2 * n)].G[j % n] : 0,
            i => i < 2 * n ? weight * Sign(i) * p.Costs[i % n] : -bounds[i - (2 * n)].H);

        int Sign(int i) => i < n ? 1 : -1;
    }

    /// <summary>z, or null if there is none. Ties go by the lexicographic rule, so the pivots end.</summary>
    private static Rational[] Complement(int size, Func<int, int, double> m, Func<int, double> q)
    {
        // The columns are q, then w, then z, then the artificial variable.
        int artificial = (2 * size) + 1;
        Rational[][] rows =
        [
            .. Enumerable.Range(0, size).Select(i => Enumerable.Range(0, artificial + 1)
                .Select(k => (Rational)(k == 0 ? q(i) : k <= size ? (k == i + 1 ? 1 : 0) : k < artificial ? -m(i, k - size - 1) : -1)).ToArray()),
        ];
        int[] basis = [.. Enumerable.Range(1, size)];
        for (int entering = artificial; entering == artificial ? rows.Any(row => row[0].Sign < 0) : basis.Contains(artificial);)
        {
            int sign = entering == artificial ? -1 : 1, best = -1;
            foreach (int i in Enumerable.Range(0, size).Where(i => rows[i][entering].Sign == sign))
            {
                best = best < 0 || sign * Enumerable.Range(0, size + 1)
                    .Select(k => ((rows[i][k] / rows[i][entering]) - (rows[best][k] / rows[best][entering])).Sign).First(order => order != 0) < 0 ? i : best;
            }

            if (best < 0)
            {
                return null;
            }

            Rational[] pivot = [.. rows[best].Select(entry => entry / rows[best][entering])];
            rows = [.. rows.Select((row, i) => i == best ? pivot : row[entering].Sign == 0 ? row : [.. row.Zip(pivot, (a, b) => b.Sign == 0 ? a : a - (row[entering] * b))])];
            (basis[best], entering) = (entering, basis[best] == artificial ? 0 : basis[best] <= size ? basis[best] + size : basis[best] - size);
        }

        return [.. Enumerable.Range(size + 1, size).Select(column => Array.IndexOf(basis, column) is >= 0 and int i ? rows[i][0] : (Rational)0.0)];
    }
}
