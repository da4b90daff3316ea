using System.Numerics;

namespace HpcSaddle.Testing;

/// <summary>
/// A linear or quadratic program, given by its solution and duals. The costs and the rows' bounds are whatever makes those
/// optimal, so it stays solved when rows, columns or entries are dropped and when numbers are rounded. Q is Factor' Factor.
/// </summary>
internal sealed record PlantedProgram(Triplets Matrix, PlantedProgram.Variable[] Variables, PlantedProgram.Row[] Rows, Triplets Factor)
{
    private const double Inf = double.PositiveInfinity;

    /// <summary>Three entries a column, and eighths throughout, so that the optimal value is exact. Without a rank it is linear.</summary>
    public static PlantedProgram Draw(Inputs any, Axis rows, Axis columns, Axis rank = null)
    {
        rank ??= 0;
        int m = rows.Length, n = columns.Length, basis = Math.Min(m, n);
        Numbers positive = Numbers.Multiples(0.125, 0.125, 4), signed = Numbers.Multiples(0.125, -1.875, 2);
        var matrix = Triplets.Draw(any, "matrix", signed, rows, columns, random => Enumerable.Range(0, 3 * n).Select(k => (random.Next(m), k / 3)));
        var factor = Triplets.Draw(
            any, "factor", signed, rank, columns, random => Enumerable.Range(0, 3 * rank.Length).Select(k => (k / 3, random.Next(n))));

        Numbers places = Numbers.Whole(0, 3) with
        {
            Draw = random => random.Next(2 * n) < basis ? random.Next(1, 3) : random.Next(8) == 0 ? 3 : 0,
            Show = place => $"{(Place)place}",
        };
        double[] sizes = any.Vector("x if inside, else reduced cost", positive, columns);
        IEnumerable<Variable> variables = any.Vector("places", places, columns).Zip(sizes, (place, size) => (Place)place switch
        {
            Place.AtLower => new Variable(0, 0, Inf, size),
            Place.Inside => new Variable(size, 0, Inf, 0),
            Place.Free => new Variable(size, -Inf, Inf, 0),
            _ => new Variable(1, -1, 1, -size),
        });

        double[] duals = any.Vector("duals", signed with { Draw = random => random.Next(3 * m) < 2 * basis ? signed.Draw(random) : 0 }, rows);
        double[] below = any.Vector("room below", positive.Or(Inf, oneIn: 2).Or(0, oneIn: 3), rows);
        double[] above = any.Vector("room above", Numbers.OneOf(Inf) with
        {
            Draw = random => random.Next(4) == 0 ? positive.Draw(random) : Inf,
            Allows = room => room > 0,
        }, rows);
        return new(matrix, [.. variables], [.. duals.Select((y, i) => new Row(y, y > 0 ? 0 : below[i], y < 0 ? 0 : above[i]))], factor);
    }

    public (Solvers.LinearProgram<T> Program, Sparse.CsrMatrix<T> Hessian, double Value) Build<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x = [.. Variables.Select(variable => variable.X)], activity = Matrix.Times(1, x, 0, new double[Matrix.Rows]);
        var pairs = Enumerable.Range(0, Factor.V.Length).GroupBy(k => Factor.I[k])
            .SelectMany(row => row.SelectMany(a => row.Select(b => (I: Factor.J[a], J: Factor.J[b], V: Factor.V[a] * Factor.V[b])))).ToArray();
        var hessian = new Triplets(x.Length, x.Length, [.. pairs.Select(e => e.I)], [.. pairs.Select(e => e.J)], [.. pairs.Select(e => e.V)]);
        double[] gradient = Matrix.Transposed().Times(1, [.. Rows.Select(row => row.Dual)], 1, [.. Variables.Select(v => v.ReducedCost)]);
        double[] costs = hessian.Times(-1, x, 1, gradient);

        static T[] As(IEnumerable<double> values) => [.. values.Select(T.CreateChecked)];
        var program = new Solvers.LinearProgram<T>(
            As(costs),
            Matrix.ToCsr<T>(),
            As(Rows.Select((row, i) => activity[i] - row.Below)),
            As(Rows.Select((row, i) => activity[i] + row.Above)),
            As(Variables.Select(variable => variable.Lower)),
            As(Variables.Select(variable => variable.Upper)));
        return (program, hessian.ToCsr<T>(), x.Select((value, j) => value * (costs[j] + gradient[j]) / 2).Sum());
    }

    private enum Place
    {
        AtLower,
        Inside,
        Free,
        AtUpper,
    }

    internal readonly record struct Variable(double X, double Lower, double Upper, double ReducedCost);

    /// <summary>A row's dual, and how far its bounds lie from its activity at the solution.</summary>
    internal readonly record struct Row(double Dual, double Below, double Above);
}
