using System.Numerics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>
/// A general problem around a chosen solution, in any units. In its own, it is x'Hx/2 + c'x + y'Kx - y'y/2 - d'y on boxes of
/// radius 1, with rows Ax in a box. H is the identity plus a correlation times a matrix of ones.
/// </summary>
internal sealed class RestatedSaddle
{
    private const int Rows = 3;

    private readonly double[] _x, _y, _c, _d, _prices;
    private readonly double[][] _k, _a;
    private readonly double _correlation;

    public RestatedSaddle(Inputs any, double correlation = 0)
    {
        Axis n = any.Axis("x", 8, 12), m = any.Axis("y", 2, 6);
        Numbers entries = Numbers.Between(-1, 1);
        double[] x = any.Vector("x before clamping", Numbers.Between(-1.2, 1.2), n), y = any.Vector("y before clamping", Numbers.Between(-1.2, 1.2), m);
        (_x, _y) = ([.. x.Select(v => Math.Clamp(v, -1, 1))], [.. y.Select(v => Math.Clamp(v, -1, 1))]);
        (_k, _a, _correlation) = (any.Rows("K", entries, m, n), any.Rows("A", entries, Rows, n), correlation);
        _prices = [0.7, -0.4, 0];

        // What clamping took off is the pull against each bound.
        _c = [.. x.Select((v, j) => -v - (correlation * _x.Sum()) - Column(_k, j, _y) - Column(_a, j, _prices))];
        _d = [.. y.Select((v, i) => Dot(_k[i], _x) - v)];
    }

    /// <summary>The factor on the objective.</summary>
    public double Objective { get; set; } = 1;

    /// <summary>The factors on every second entry of x, of y and of the rows.</summary>
    public (double X, double Y, double Rows) Units { get; set; } = (1, 1, 1);

    public SaddleProblem<T> Build<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        BoxSet<T> Box(int length, double unit) => Prox.Box<T>(In<T>(length, unit, _ => -1), In<T>(length, unit, _ => 1));
        T[] rows = [.. _a.SelectMany((row, i) => In<T>(_x.Length, 1 / Units.X, j => row[j] * Unit(Units.Rows, i)))];
        BoxSet<T> sides = Prox.Box<T>(
            In<T>(Rows, Units.Rows, i => Dot(_a[i], _x) - (_prices[i] < 0 ? 0 : 1)), In<T>(Rows, Units.Rows, i => Dot(_a[i], _x) + (_prices[i] > 0 ? 0 : 1)));
        var minimizer = new Player<T>(Box(_x.Length, Units.X))
        {
            Constraints = [Constraint.InSet(new DenseMatrix<T>(Rows, _x.Length, rows), new T[Rows], sides)],
        };
        return new(minimizer, new(Box(_y.Length, Units.Y)), new Terms<T>(this));
    }

    /// <summary>The largest distance of an entry from the solution, in the problem's own units.</summary>
    public double Distance<T>(SaddleSolver<T> solver)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        solver.X.ToArray().Select((v, j) => (double.CreateTruncating(v) / Unit(Units.X, j)) - _x[j])
            .Concat(solver.Y.ToArray().Select((v, i) => (double.CreateTruncating(v) / Unit(Units.Y, i)) - _y[i])).Max(Math.Abs);

    private static double Unit(double unit, int entry) => entry % 2 == 0 ? 1 : unit;

    private static T[] In<T>(int length, double unit, Func<int, double> entry)
        where T : INumber<T> => [.. Enumerable.Range(0, length).Select(j => T.CreateTruncating(entry(j) * Unit(unit, j)))];

    private static double Dot(double[] a, double[] b) => a.Zip(b, (u, v) => u * v).Sum();

    private static double Column(double[][] rows, int j, double[] weights) => rows.Select((row, i) => row[j] * weights[i]).Sum();

    private sealed class Terms<T>(RestatedSaddle p) : Coupling<T>(p._x.Length, p._y.Length)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public override void GradientX(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
        {
            for (int j = 0; j < x.Length; j++)
            {
                double slope = X(x, j) + (p._correlation * Total(x)) + p._c[j];
                for (int i = 0; i < y.Length; i++)
                {
                    slope += p._k[i][j] * Y(y, i);
                }

                gradient[j] = T.CreateTruncating(p.Objective * slope / Unit(p.Units.X, j));
            }
        }

        public override void GradientY(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> gradient)
        {
            for (int i = 0; i < y.Length; i++)
            {
                gradient[i] = T.CreateTruncating(p.Objective * (Row(x, i) - Y(y, i) - p._d[i]) / Unit(p.Units.Y, i));
            }
        }

        public override double Value(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> scratch)
        {
            double sum = p._correlation * Total(x) * Total(x) / 2;
            for (int j = 0; j < x.Length; j++)
            {
                sum += X(x, j) * ((X(x, j) / 2) + p._c[j]);
            }

            for (int i = 0; i < y.Length; i++)
            {
                sum += Y(y, i) * (Row(x, i) - (Y(y, i) / 2) - p._d[i]);
            }

            return p.Objective * sum;
        }

        private double X(ReadOnlySpan<T> x, int j) => double.CreateTruncating(x[j]) / Unit(p.Units.X, j);

        private double Y(ReadOnlySpan<T> y, int i) => double.CreateTruncating(y[i]) / Unit(p.Units.Y, i);

        private double Total(ReadOnlySpan<T> x) => Row(x, -1);

        private double Row(ReadOnlySpan<T> x, int i)
        {
            double sum = 0;
            for (int j = 0; j < x.Length; j++)
            {
                sum += (i < 0 ? 1 : p._k[i][j]) * X(x, j);
            }

            return sum;
        }
    }
}
