using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Randomised;

/// <summary>Seeded problems whose solutions or gaps can be had without a solver.</summary>
internal static class RpdProblems
{
    public static double[,] Matrix(int seed, int rows, int columns)
    {
        var random = new Random(seed);
        double[,] matrix = new double[rows, columns];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k / columns, k % columns] = k % 5 == 4 ? 0 : (2 * random.NextDouble()) - 1;
        }

        return matrix;
    }

    public static double[] Times(double[,] matrix, double[] x) =>
        [.. Enumerable.Range(0, matrix.GetLength(0)).Select(i => x.Select((entry, j) => matrix[i, j] * entry).Sum())];

    public static double[] TransposedTimes(double[,] matrix, double[] y) =>
        [.. Enumerable.Range(0, matrix.GetLength(1)).Select(j => y.Select((entry, i) => matrix[i, j] * entry).Sum())];

    /// <summary>
    /// |x|^2/2 + c'x + y'Kx - |y|^2/2 - d'y, with 6 variables each, and perhaps 2 equalities on one player. Its optimality
    /// conditions are a linear system, which gives the solution (x, y, multipliers).
    /// </summary>
    public static (SaddleProblem<T> Problem, double[] Solution) Quadratic<T>(int seed, string form, string storage = "dense")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int N = 6;
        int equalities = form.StartsWith("constrained", StringComparison.Ordinal) ? 2 : 0, constrained = form.EndsWith('x') ? 0 : N;
        double[,] k = Matrix(seed, N, N), a = Matrix(seed + 1, equalities, N);
        double[] linear = [.. Matrix(seed + 2, 1, (2 * N) + equalities).Cast<double>()];
        double[,] system = new double[linear.Length, linear.Length];
        for (int i = 0; i < N; i++)
        {
            system[i, i] = system[N + i, N + i] = 1;
            for (int j = 0; j < N; j++)
            {
                (system[j, N + i], system[N + i, j]) = (k[i, j], -k[i, j]);
            }

            for (int row = 0; row < equalities; row++)
            {
                (system[constrained + i, (2 * N) + row], system[(2 * N) + row, constrained + i]) = (a[row, i], -a[row, i]);
            }
        }

        T[] costs = [.. linear.Select(T.CreateChecked)];
        Player<T> Side(int first)
        {
            int[] sizes = first == constrained ? [1, 3, 2] : [N];
            return new(sizes.Select((size, b) => Prox.AddLinear<T>(Prox.SquaredL2(size, T.One), costs.AsSpan(first + sizes[..b].Sum(), size))))
            {
                Constraints = first == constrained && equalities > 0 ? [Constraint.Equal<T>(Store<T>(a, storage), costs.AsSpan(2 * N))] : [],
            };
        }

        return (new(Side(0), Side(N), new BilinearCoupling<T>(Store<T>(k, storage))), Eliminate(system, [.. linear.Select(entry => -entry)]));
    }

    private static LinearOperator<T> Store<T>(double[,] matrix, string storage)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var dense = new DenseMatrix<T>(matrix.GetLength(0), matrix.GetLength(1), [.. matrix.Cast<double>().Select(T.CreateChecked)]);
        return storage switch { "dense" => dense, "sparse" => CsrMatrix.FromDense(dense.AsSpan2D()), _ => new Opaque<T>(dense) };
    }

    /// <summary>Gauss-Jordan elimination. The identity block comes first, so no pivot vanishes.</summary>
    private static double[] Eliminate(double[,] system, double[] right)
    {
        for (int pivot = 0; pivot < right.Length; pivot++)
        {
            foreach (int row in Enumerable.Range(0, right.Length).Where(row => row != pivot))
            {
                double factor = system[row, pivot] / system[pivot, pivot];
                right[row] -= factor * right[pivot];
                for (int column = 0; column < right.Length; column++)
                {
                    system[row, column] -= factor * system[pivot, column];
                }
            }
        }

        return [.. right.Select((entry, i) => entry / system[i, i])];
    }

    private sealed class Opaque<T>(LinearOperator<T> inner) : LinearOperator<T>(inner.Rows, inner.Columns)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        protected override void MultiplyCore(ReadOnlySpan<T> x, Span<T> y, Kernels.WorkerTeam team) => inner.Multiply(x, y);

        protected override void MultiplyTransposedCore(ReadOnlySpan<T> x, Span<T> y, Kernels.WorkerTeam team) => inner.MultiplyTransposed(x, y);
    }
}
