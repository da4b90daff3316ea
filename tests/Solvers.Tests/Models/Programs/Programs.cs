using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>Programs with known answers, and checks of a solver's claims that share no code with it.</summary>
internal static class Programs
{
    public const double Inf = double.PositiveInfinity;

    public static SolverOptions Tight => new() { Tolerance = 1e-9, MaxIterations = 2_000_000 };

    public static LinearProgram<double> Small(double[] costs, double[,] matrix, double[] rowLower, double[] rowUpper, double[] lower = null, double[] upper = null) =>
        new(costs, CsrMatrix.FromDense(matrix), rowLower, rowUpper, lower ?? new double[costs.Length], upper ?? [.. costs.Select(_ => Inf)]);

    /// <summary>A fixed <see cref="PlantedProgram"/>. Tests count iterations on these, so a seed always gives the same program.</summary>
    public static (LinearProgram<T> Program, CsrMatrix<T> Hessian, double Value) Planted<T>(int seed, int rows, int columns, int perColumn = 3, int rank = 0)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var random = new Random(seed);
        double Draw() => random.Next(1, 33) / 8.0;
        int[] j = [.. Enumerable.Range(0, columns * perColumn).Select(k => k / perColumn)], i = [.. j.Select(_ => random.Next(rows))];
        var matrix = new Triplets(rows, columns, i, j, [.. j.Select(_ => Draw() - 2)]);
        PlantedProgram.Variable Variable(int _) => random.Next(2 * columns) < Math.Min(rows, columns)
            ? new(Draw(), random.Next(2) == 0 ? 0 : -Inf, Inf, 0)
            : random.Next(8) == 0 ? new(1, -1, 1, -Draw()) : new(0, 0, Inf, Draw());
        PlantedProgram.Variable[] variables = [.. Enumerable.Range(0, columns).Select(Variable)];
        double[] duals = [.. Enumerable.Range(0, rows).Select(_ => random.Next(3 * rows) < 2 * Math.Min(rows, columns) ? Draw() - 2 : 0)];
        double[] below = [.. duals.Select((y, r) => y > 0 || (y < 0 && r % 3 == 0) ? 0 : r % 2 == 0 ? Draw() : Inf)];
        PlantedProgram.Row[] sides = [.. duals.Select((y, r) => new PlantedProgram.Row(y, below[r], y < 0 ? 0 : r % 4 == 0 ? Draw() : Inf))];
        var q = Enumerable.Range(0, 3 * rank).Select(k => (I: k / 3, J: random.Next(columns), V: Draw() - 2)).ToArray();
        var factor = new Triplets(rank, columns, [.. q.Select(e => e.I)], [.. q.Select(e => e.J)], [.. q.Select(e => e.V)]);
        return new PlantedProgram(matrix, variables, sides, factor).Build<T>();
    }

    public static LinearProgram<double> Scaled(LinearProgram<double> p, double costs, double bounds) =>
        new(Times(p.Costs, costs), p.Matrix, Times(p.RowLower, bounds), Times(p.RowUpper, bounds), Times(p.Lower, bounds), Times(p.Upper, bounds));

    public static double[] Times(ReadOnlySpan<double> values, double factor) => [.. values.ToArray().Select(value => value * factor)];

    public static double[] Product(CsrMatrix<double> matrix, ReadOnlySpan<double> x, bool transposed = false)
    {
        double[] result = new double[transposed ? matrix.Columns : matrix.Rows];
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int k = matrix.RowStarts[i]; k < matrix.RowStarts[i + 1]; k++)
            {
                int j = matrix.ColumnIndices[k];
                result[transposed ? j : i] += matrix.Values[k] * x[transposed ? i : j];
            }
        }

        return result;
    }

    public static void AssertClose(double expected, double actual, double tolerance) => Assert.Equal(expected, actual, tolerance * (1 + Math.Abs(expected)));

    /// <summary>Recomputes the reported residuals and gap of a minimisation from the returned point.</summary>
    public static void AssertTrueCertificate(LinearProgram<double> p, ProgramSolver<double> solver) =>
        AssertTrueCertificate(p, solver.Result, [.. solver.X], [.. solver.RowDuals]);

    public static void AssertTrueCertificate(LinearProgram<double> p, SolveResult result, double[] x, double[] y)
    {
        double[] activity = Product(p.Matrix, x), priced = Product(p.Matrix, y, transposed: true);
        double primal = p.ObjectiveConstant, dual = primal, violation = 0, residual = 0, terms = 1;
        for (int i = 0; i < y.Length; i++)
        {
            violation += Math.Pow(Math.Max(0, Math.Max(p.RowLower[i] - activity[i], activity[i] - p.RowUpper[i])), 2);
            dual += y[i] == 0 ? 0 : y[i] * (y[i] > 0 ? p.RowLower[i] : p.RowUpper[i]);
            terms += Math.Abs(activity[i]) * (1 + Math.Abs(y[i]));
        }

        for (int j = 0; j < x.Length; j++)
        {
            Assert.InRange(x[j], p.Lower[j], p.Upper[j]);
            double reduced = p.Costs[j] - priced[j], bound = reduced > 0 ? p.Lower[j] : p.Upper[j];
            primal += p.Costs[j] * x[j];
            (dual, residual) = double.IsFinite(bound) ? (dual + (reduced * bound), residual) : (dual, residual + (reduced * reduced));
            terms += Math.Abs(p.Costs[j]) * (1 + Math.Abs(x[j]));
        }

        Assert.Equal(primal, result.Objective, 1e-12 * terms);
        Assert.Equal(Math.Abs(primal - dual), result.Gap, 1e-12 * terms);
        Assert.Equal(Math.Sqrt(violation), result.PrimalResidual, 1e-12 * terms);
        Assert.Equal(Math.Sqrt(residual), result.DualResidual, 1e-12 * terms);
    }

    public static void AssertEachRowHolds(LinearProgram<double> program, ReadOnlySpan<double> x, double tolerance)
    {
        for (int i = 0; i < program.Matrix.Rows; i++)
        {
            double sum = 0, sizes = 1;
            for (int k = program.Matrix.RowStarts[i]; k < program.Matrix.RowStarts[i + 1]; k++)
            {
                double term = program.Matrix.Values[k] * x[program.Matrix.ColumnIndices[k]];
                (sum, sizes) = (sum + term, sizes + Math.Abs(term));
            }

            Assert.InRange(sum, program.RowLower[i] - (tolerance * sizes), program.RowUpper[i] + (tolerance * sizes));
        }
    }

    /// <summary>The least y'(Ax) that the rows allow exceeds the most that the variables allow.</summary>
    public static void AssertProvesInfeasible(LinearProgram<double> p, ReadOnlySpan<double> ray)
    {
        double[] weights = Product(p.Matrix, ray, transposed: true);
        double margin = 0, flaw = 0;
        for (int i = 0; i < ray.Length; i++)
        {
            margin += ray[i] == 0 ? 0 : ray[i] * (ray[i] > 0 ? p.RowLower[i] : p.RowUpper[i]);
        }

        for (int j = 0; j < weights.Length; j++)
        {
            double bound = weights[j] > 0 ? p.Upper[j] : p.Lower[j];
            (margin, flaw) = double.IsFinite(bound) ? (margin - (weights[j] * bound), flaw) : (margin, Math.Max(flaw, Math.Abs(weights[j])));
        }

        Assert.True(margin > 0 && flaw < 1e-6, $"margin {margin}, flaw {flaw}");
    }

    public static void AssertProvesUnbounded(LinearProgram<double> p, ReadOnlySpan<double> ray)
    {
        double[] direction = [.. ray], activity = Product(p.Matrix, ray);
        Assert.True(direction.Select((d, j) => d * p.Costs[j]).Sum() * (p.Maximize ? -1 : 1) < 0);
        Assert.All(direction, (d, j) => Assert.True(d == 0 || double.IsInfinity(d > 0 ? p.Upper[j] : p.Lower[j])));
        Assert.All(activity, (a, i) => Assert.True(Math.Abs(a) < 1e-7 || double.IsInfinity(a > 0 ? p.RowUpper[i] : p.RowLower[i])));
    }
}
