namespace HpcSaddle.Solvers.Tests.Units;

/// <summary>A paused run's Error is the one that docs/statuses.md gives, computed here from the point alone.</summary>
public class ProgramErrorTests
{
    [SeededProperty(MaxTest = 1500)]
    public void ErrorFollowsItsFormula(Inputs any)
    {
        DenseProgram p = new RestatedProgram(any, inFloat: false).Program;
        OptimalityTest test = any.Choice("test", OptimalityTest.Norms, OptimalityTest.UnitFree, OptimalityTest.Both);
        Method method = any.Choice<Method>("method", new PdhgMethod(), new InteriorPointMethod());
        using ProgramSolver<double> solver = p.CreateSolver<double>(new() { Test = test, Method = method });
        if (any.Flag("has a start"))
        {
            // Far from the solution, near the bounds and huge, so that each branch of the formula is the largest somewhere.
            double[] Draw(string name, int count) =>
                [.. any.Vector(name, Numbers.Whole(-3, 3), count).Zip(any.Vector($"{name} sizes", Numbers.Whole(-9, 9), count), (value, size) => value * Math.Pow(10, size))];
            solver.SetStart(Draw("x", p.Costs.Length), Draw("y", p.Rows.Length));
        }

        SolveResult result = solver.Advance(any.Choice("iterations", 0, 0, 2, 5, 40));
        Inputs.Assume(result.Status != SolveStatus.Infeasible);
        var point = new Point(p, [.. solver.X], [.. solver.RowDuals]);
        double expected = Math.Max(test == OptimalityTest.UnitFree ? 0 : point.Norms(), test == OptimalityTest.Norms ? 0 : point.UnitFree(solver.Data));

        // Near a solution the residuals are rounding, which two orders of summing do not share.
        Assert.Equal(expected, result.Error, (1e-4 * expected) + 1e-5);
        Assert.True(result.Status != SolveStatus.Optimal || result.Error <= 1e-6);
    }

    private sealed class Point(DenseProgram p, double[] x, double[] y)
    {
        private readonly int[] _columns = [.. Enumerable.Range(0, x.Length)], _rows = [.. Enumerable.Range(0, y.Length)];

        public double Norms()
        {
            double curvature = _columns.Sum(j => x[j] * Qx(j).Sum()) / 2, costs = 1 + Norm(p.Costs);
            double primal = p.Constant + curvature + _columns.Sum(j => p.Costs[j] * x[j]);
            double dual = p.Constant - curvature + _rows.Sum(i => y[i] == 0 ? 0 : y[i] * Pressed(i)) + _columns.Sum(j => Counts(j) ? Reduced(j) * Bound(j) : 0);
            double bounds = 1 + Norm(_rows.Select(i => Finite(p.RowLower[i], p.RowUpper[i]).Append(0).Max()));
            double violation = Norm(_rows.Select(i => Ax(i).Sum() - Nearest(i))) / Math.Min(bounds, 100 * (1 + Norm(_rows.Select(Nearest))));
            double stationarity = Norm(_columns.Where(j => !Counts(j)).Select(Reduced)) / costs;
            return Math.Max(Math.Max(violation, stationarity), Math.Abs(primal - dual) / (1 + Math.Abs(primal) + Math.Abs(dual)));

            bool Counts(int j) => Math.Abs(Bound(j) - x[j]) <= (Math.Abs(Reduced(j)) > 16 * Math.ScaleB(costs, -52) ? 1e9 : 1) * (1 + Math.Abs(x[j]));
        }

        public double UnitFree(ProgramData<double> data)
        {
            double[] s = [.. data.EvenScales[..x.Length]], r = [.. data.EvenScales[x.Length..]];
            double point = Math.Min(
                Quartile(_rows.SelectMany(i => Finite(p.RowLower[i] * r[i], p.RowUpper[i] * r[i]))),
                Quartile(_columns.SelectMany(j => Finite(p.Lower[j] / s[j], p.Upper[j] / s[j]))));
            point = double.IsFinite(point) ? point : Quartile(_columns.SelectMany(j => Finite(p.Costs[j] / (Q(j) * s[j]))));
            point = double.IsFinite(point) ? point : 1;
            double slope = Quartile(_columns.SelectMany(j => Finite((Math.Abs(p.Costs[j]) + (Q(j) * s[j] * point)) * s[j])));
            slope = double.IsFinite(slope) ? slope : 1;

            double[] smallX = [.. _columns.Select(j => Small(
                point * s[j], [p.Lower[j], p.Upper[j], p.Costs[j] / Q(j), .. _rows.SelectMany(i => (double[])[p.RowLower[i] / p.Rows[i][j], p.RowUpper[i] / p.Rows[i][j]])]))];
            double[] smallY = [.. _rows.Select(i => Small(slope * r[i], [.. _columns.Select(j => p.Costs[j] / p.Rows[i][j])]))];
            return _rows.Select(OfRow).Concat(_columns.Select(OfColumn)).Max();

            double OfRow(int i)
            {
                double floor = _columns.Max(j => Math.Abs(p.Rows[i][j]) * smallX[j]), slack = Math.Abs(Nearest(i) - Pressed(i));
                double size = Ax(i).Sum(Math.Abs) + Math.Min(1, floor > 0 ? floor : 1e-12 * point);
                double price = y[i] == 0 ? 0 : Math.Min(slack / size, Math.Abs(y[i]) / Math.Min(smallY[i], point * slope / slack));
                return Math.Max(price, Share(Math.Abs(Ax(i).Sum() - Nearest(i)), size, Math.Max(Math.Abs(Nearest(i)), point / r[i])));
            }

            double OfColumn(int j)
            {
                double floor = _rows.Select(i => Math.Abs(p.Rows[i][j]) * smallY[i]).Append(0).Max() + (Q(j) * smallX[j]), push = Math.Abs(Reduced(j));
                double size = Math.Abs(p.Costs[j]) + Qx(j).Sum(Math.Abs) + _rows.Sum(i => Math.Abs(p.Rows[i][j] * y[i])) + floor;
                return push == 0 ? 0 : Math.Min(
                    Share(push, size, Math.Max(Math.Abs(p.Costs[j]), slope / s[j])),
                    Math.Abs(Bound(j) - x[j]) / (Math.Abs(x[j]) + Math.Min(smallX[j], point * slope / push)));
            }

            static double Share(double residual, double size, double data) => Math.Max(residual / size, (residual - Math.ScaleB(size, -48)) / (1e4 * data));

            static double Small(double typical, double[] sizes) => Math.Max(1e-6 * typical, Finite(sizes).Append(typical).Min());

            static double Quartile(IEnumerable<double> sizes) =>
                sizes.Order().ToArray() is { Length: > 0 } sorted ? Math.ScaleB(1, Math.ILogB(sorted[(sorted.Length - 1) / 4])) : Programs.Inf;
        }

        private static IEnumerable<double> Finite(params double[] values) => values.Where(double.IsNormal).Select(Math.Abs);

        private static double Norm(IEnumerable<double> values) => Math.Sqrt(values.Sum(value => value * value));

        private double Q(int j) => p.Hessian?[j][j] ?? 0;

        private IEnumerable<double> Ax(int i) => _columns.Select(j => p.Rows[i][j] * x[j]);

        private IEnumerable<double> Qx(int j) => _columns.Select(k => (p.Hessian?[j][k] ?? 0) * x[k]);

        private double Nearest(int i) => Math.Clamp(Ax(i).Sum(), p.RowLower[i], p.RowUpper[i]);

        private double Pressed(int i) => y[i] > 0 ? p.RowLower[i] : p.RowUpper[i];

        private double Reduced(int j) => p.Costs[j] + Qx(j).Sum() - _rows.Sum(i => p.Rows[i][j] * y[i]);

        private double Bound(int j) => Reduced(j) > 0 ? p.Lower[j] : p.Upper[j];
    }
}
