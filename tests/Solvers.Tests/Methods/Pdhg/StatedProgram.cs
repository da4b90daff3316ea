using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A linear program as a general problem, in the three ways that a user might write it.</summary>
internal static class StatedProgram
{
    public static string[] Forms => ["rows", "box", "lagrangian"];

    public static SaddleProblem<double> As(string form, LinearProgram<double> program)
    {
        double[] costs = [.. program.Costs.ToArray().Select(cost => program.Maximize ? -cost : cost)];
        double[] lower = program.RowLower.ToArray(), upper = program.RowUpper.ToArray();
        ProxFunction<double> variables = Prox.AddLinear(Prox.Box(program.Lower, program.Upper), costs);
        ProxFunction<double> box = Prox.Box<double>(lower, upper);
        CsrMatrix<double> a = program.Matrix;
        int[] Where(Func<int, bool> wanted) => [.. Enumerable.Range(0, a.Rows).Where(wanted)];
        CsrMatrix<double> Rows(int[] rows) => CsrMatrix.FromTriplets(rows.Length, a.Columns, rows.SelectMany((row, i) =>
            Enumerable.Range(a.RowStarts[row], a.RowStarts[row + 1] - a.RowStarts[row])
                .Select(k => (i, a.ColumnIndices[k], a.Values[k]))));
        int[] equal = Where(i => lower[i] == upper[i]);
        int[] below = Where(i => lower[i] < upper[i] && double.IsFinite(upper[i]));
        int[] above = Where(i => lower[i] < upper[i] && double.IsFinite(lower[i]));
        return form switch
        {
            "rows" => new(new(variables)
            {
                Constraints =
                [
                    Constraint.Equal(Rows(equal), [.. equal.Select(i => lower[i])]),
                    Constraint.LessOrEqual(Rows(below), [.. below.Select(i => upper[i])]),
                    Constraint.GreaterOrEqual(Rows(above), [.. above.Select(i => lower[i])]),
                ],
            }),
            "box" => new(new(variables) { Constraints = [Constraint.InSet(a, new double[a.Rows], box)] }),
            _ => new(new(variables), new(Prox.Conjugate(box)), new BilinearCoupling<double>(a)),
        };
    }
}
