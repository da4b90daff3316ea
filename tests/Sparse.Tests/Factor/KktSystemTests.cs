namespace HpcSaddle.Sparse.Tests;

public class KktSystemTests
{
    /// <summary>Some columns are long, coupled by Q or marked, and so kept; some unknowns are dropped by an infinite diagonal.</summary>
    [SeededProperty]
    public void ASolutionMeetsTheDenseEquations(Inputs any)
    {
        Axis rows = any.Axis("rows", 0, 60), columns = any.Axis("columns", 1, 12);
        (int m, int n) = (rows.Length, columns.Length);
        double[,] a = any.Matrix("a", Numbers.Multiples(0.25, -2, 2).Or(0, oneIn: any.Choice("sparsity", 2, 20)), rows, columns), q = new double[n, n];
        double[] v = any.Vector("v", Numbers.Whole(0, 2), columns), scales = [.. Both("scales", Numbers.OneOf(0.5, 1, 2))], right = Both("right", Numbers.Between(-1, 1));
        double[] diagonals = Both("diagonals", Numbers.Between(0.1, 3).Or(double.PositiveInfinity, oneIn: 6));
        for (int k = 0; k < n * n; k++)
        {
            q[k / n, k % n] = v[k / n] == 1 ? (k / n == k % n ? 1 : 0) : v[k / n] * (v[k % n] == 1 ? 0 : v[k % n]);
        }

        CsrMatrix<double> matrix = m == 0 ? new(0, n, [0], [], []) : CsrMatrix.FromDense(a), hessian = CsrMatrix.FromDense(q);
        KktSystem system = KktSystem.TryCreate(matrix, hessian, [.. any.Vector("keep", Numbers.Flags(0.2), columns).Select(flag => flag == 1)], LdlLimits.None, default);
        system.Load(matrix, hessian, scales);
        (system.HessianWeight, system.Elasticity) = (0.5, any.Choice("elasticity", 0, 2));
        system.Begin(diagonals, KktSystem.LeastGuard);
        Assert.True(system.Continue(long.MaxValue, null));
        double[] z = [.. right], image = new double[n + m];
        system.Solve(z, null);
        system.Multiply(z, image, null);
        for (int i = 0; i < n + m; i++)
        {
            double product = Enumerable.Range(0, n + m).Sum(k => scales[i] * scales[k] * z[k] * Entry(i, k)) - (i < n ? 0 : system.Elasticity * z[i]);
            Assert.Equal(product, image[i], 1e-11);
            bool isDropped = double.IsInfinity(diagonals[i]);
            Assert.Equal(isDropped ? 0 : right[i], isDropped ? z[i] : product + ((i < n ? 1 : -1) * diagonals[i] * z[i]), 1e-9);
        }

        double[] Both(string name, Numbers kind) => [.. any.Vector($"{name} of columns", kind, columns), .. any.Vector($"{name} of rows", kind, rows)];

        double Entry(int i, int k) => i < n && k < n ? 0.5 * q[i, k] : i < n ? a[k - n, i] : k < n ? a[i - n, k] : 0;
    }

    [SeededProperty]
    public void TermsAreThoseOfTheDenseProducts(Inputs any)
    {
        var triplets = Triplets.Draw(any);
        double[,] a = triplets.ToArray();
        double[] x = Triplets.Vector(any, "x", triplets.ColumnAxis), y = Triplets.Vector(any, "y", triplets.RowAxis);
        double[][] terms =
        [
            .. x.Select((_, j) => y.Select((weight, i) => Math.Abs(a[i, j] * weight)).Append(0).ToArray()),
            .. y.Select((_, i) => x.Select((value, j) => Math.Abs(a[i, j] * value)).Append(0).ToArray()),
        ];
        double[] result = new double[terms.Length];
        triplets.ToCsr<double>().SumTerms([.. x, .. y], result);
        Assert.Equal(terms.Select(each => each.Sum()), result);
        triplets.ToCsr<double>().LargestTerms([.. x, .. y], result);
        Assert.Equal(terms.Select(each => each.Max()), result);
        Assert.All<StoredMatrix<double>>([triplets.ToCsr<double>(), new DenseMatrix<double>(y.Length, x.Length, [.. a.Cast<double>()])], matrix =>
        {
            Array.Fill(result, 1);
            matrix.AddTerms(-2, x, result.AsSpan(x.Length), y, result.AsSpan(0, x.Length));
            Assert.Equal(terms.Select(each => 1 + (2 * each.Sum())), result);
        });
    }
}
