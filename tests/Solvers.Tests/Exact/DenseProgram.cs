using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A small minimisation in plain arrays. The Hessian is null for a linear one.</summary>
internal sealed record DenseProgram(double[] Costs, double[][] Hessian, double[][] Rows, double[] RowLower, double[] RowUpper, double[] Lower, double[] Upper)
{
    private const double Inf = double.PositiveInfinity;

    public double Constant { get; init; }

    /// <summary>Small whole numbers, many of them 0, so that every status and every kind of degeneracy is common.</summary>
    public static DenseProgram Draw(Inputs any)
    {
        Axis columns = any.Axis("columns", 1, 5), rows = any.Axis("rows", 0, 4);
        Numbers entries = Numbers.Whole(-4, 6).Or(0, oneIn: 4);
        double[][] factor = any.Choice("is quadratic", false, false, true) ? any.Rows("factor", entries, any.Axis("rank", 1, 5), columns) : null;
        double[][] hessian = factor is null ? null
            : [.. Enumerable.Range(0, columns.Length).Select(i => Enumerable.Range(0, columns.Length).Select(j => factor.Sum(row => row[i] * row[j])).ToArray())];
        (double[] rowLower, double[] rowUpper) = Bounds("row", rows, Numbers.Whole(-3, 9).Or(0, oneIn: 5), Numbers.OneOf(0, 0, 1, 1, 1, 2, 3));
        (double[] lower, double[] upper) = Bounds("variable", columns, Numbers.Whole(-3, 3).Or(0, oneIn: 2), Numbers.OneOf(0, 0, 0, 0, 0, 1, 2, 2, 2, 3, 4));
        return new(any.Vector("costs", Numbers.Whole(-5, 5), columns), hessian, any.Rows("matrix", entries, rows, columns), rowLower, rowUpper, lower, upper);

        // The kinds are: at least, at most, a range, fixed, and free.
        (double[], double[]) Bounds(string name, Axis axis, Numbers values, Numbers kinds)
        {
            var drawn = any.Vector($"{name} bounds", values, axis).Zip(any.Vector($"{name} kinds", kinds, axis), any.Vector($"{name} widths", Numbers.Whole(1, 6), axis));
            return (
                [.. drawn.Select(each => each.Second is 1 or 4 ? -Inf : each.First)],
                [.. drawn.Select(each => each.Second is 0 or 4 ? Inf : each.Second == 2 ? each.First + each.Third : each.First)]);
        }
    }

    public DenseProgram WithRow(double[] row, double lower, double upper) =>
        this with { Rows = [.. Rows, row], RowLower = [.. RowLower, lower], RowUpper = [.. RowUpper, upper] };

    /// <summary>Adds a nonnegative variable.</summary>
    public DenseProgram WithColumn(double cost, Func<int, double> entries) => this with
    {
        Costs = [.. Costs, cost],
        Hessian = Hessian is null ? null : [.. Hessian.Select(row => (double[])[.. row, 0]), new double[Costs.Length + 1]],
        Rows = [.. Rows.Select((row, i) => (double[])[.. row, entries(i)])],
        Lower = [.. Lower, 0],
        Upper = [.. Upper, Inf],
    };

    /// <summary>The objective and each row multiplied, and each variable counted in a new unit.</summary>
    public DenseProgram Rescaled(double objective, double[] rows, double[] units) => new(
        [.. Costs.Select((cost, j) => objective * cost * units[j])],
        Hessian is null ? null : [.. Hessian.Select((row, i) => row.Select((entry, j) => objective * entry * (units[i] * units[j])).ToArray())],
        [.. Rows.Select((row, i) => row.Select((entry, j) => rows[i] * entry * units[j]).ToArray())],
        [.. RowLower.Select((bound, i) => rows[i] * bound)],
        [.. RowUpper.Select((bound, i) => rows[i] * bound)],
        [.. Lower.Select((bound, j) => bound / units[j])],
        [.. Upper.Select((bound, j) => bound / units[j])]);

    /// <summary>The objective's terms at a point, one for each variable.</summary>
    public double[] Terms(double[] x) => [.. x.Select((value, j) => value * (Costs[j] + (0.5 * (Hessian?[j].Zip(x, (q, other) => q * other).Sum() ?? 0))))];

    public ProgramSolver<T> CreateSolver<T>(SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var linear = new LinearProgram<T>(As(Costs), Matrix(Rows), As(RowLower), As(RowUpper), As(Lower), As(Upper)) { ObjectiveConstant = Constant };
        return Hessian is null ? linear.CreateSolver(options) : new QuadraticProgram<T>(linear, Matrix(Hessian)).CreateSolver(options);

        static T[] As(IEnumerable<double> values) => [.. values.Select(T.CreateTruncating)];

        CsrMatrix<T> Matrix(double[][] rows) => rows.Length == 0
            ? new(0, Costs.Length, [0], [], [])
            : CsrMatrix.FromDense(new DenseMatrix<T>(rows.Length, Costs.Length, As(rows.SelectMany(row => row))).AsSpan2D());
    }

    public override string ToString() =>
        $"costs {Show(Costs)} + {Constant}; Q {Show(Hessian)}; A {Show(Rows)}; rows {Show(RowLower)} to {Show(RowUpper)}; x {Show(Lower)} to {Show(Upper)}";

    private static string Show(double[] values) => $"[{string.Join(", ", values.Select(value => $"{value:G4}"))}]";

    private static string Show(double[][] rows) => string.Concat((rows ?? []).Select(Show));
}
