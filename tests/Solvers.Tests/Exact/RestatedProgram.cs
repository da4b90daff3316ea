using System.Numerics;

namespace HpcSaddle.Solvers.Tests;

/// <summary>A small program with its exact answer, stated again with huge numbers added and in other units.</summary>
internal sealed class RestatedProgram
{
    private readonly DenseProgram _plain;
    private readonly double[] _exact, _units;
    private readonly int _columns;

    /// <param name="any">The source of the data.</param>
    /// <param name="inFloat">Keeps to float's range, and to powers of two, which leave the data exact.</param>
    public RestatedProgram(Inputs any, bool inFloat)
    {
        const double Inf = double.PositiveInfinity;
        DenseProgram drawn = DenseProgram.Draw(any), p = drawn;
        _columns = p.Costs.Length;
        if (Has("a loose row"))
        {
            p = p.WithRow(any.Vector("loose row", Numbers.Whole(1, 9), _columns), -Inf, Huge("loose bound"));
        }

        if (Has("a penalty"))
        {
            double[] entries = any.Vector("penalty column", Numbers.Whole(-1, 1), p.Rows.Length);
            p = p.WithColumn(Huge("penalty"), row => entries[row]);
        }

        // Huge numbers that turn out to matter make another problem, and are taken out again.
        (Status, _exact) = Lemke.Solve(p);
        if (_exact is not null && (_exact[.._columns].Any(value => Math.Abs(value) > 1e4) || _exact[_columns..].Any(value => value != 0)))
        {
            (Status, _exact) = Lemke.Solve(p = drawn);
        }

        if (Has("an independent row"))
        {
            p = p.WithColumn(1, _ => 0).WithRow([.. new double[p.Costs.Length], 1], Huge("demand"), Inf);
        }

        _plain = p;
        _units = Factors("units", p.Costs.Length, 6);
        Program = p.Rescaled(Factors("objective", 1, 9)[0], Factors("row factors", p.Rows.Length, 6), _units) with
        {
            Constant = Has("a constant") ? Huge("constant") : 0,
        };

        bool Has(string what) => any.Choice($"has {what}", false, false, true);

        double Huge(string name) => Math.Round(Power(any.Number(name, Numbers.Whole(6, inFloat ? 9 : 12))));

        double[] Factors(string name, int count, int most) =>
            Has(name) ? [.. any.Vector(name, Numbers.Whole(-most, most), count).Select(Power)] : [.. Enumerable.Repeat(1.0, count)];

        double Power(double digits) => inFloat ? Math.Pow(8, digits) : Math.Pow(10, digits);
    }

    public DenseProgram Program { get; }

    public SolveStatus Status { get; }

    /// <summary>The solver's result, and its <see cref="Fault"/>.</summary>
    public (SolveResult Result, string Fault) Solve<T>(SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using ProgramSolver<T> solver = Program.CreateSolver<T>(options);
        return (solver.Solve(), Fault(solver.Result.Status, solver.X, options.Tolerance));
    }

    /// <summary>What is wrong with an answer: null if it is right or claims nothing.</summary>
    public string Fault<T>(SolveStatus status, ReadOnlySpan<T> x, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        status is not (SolveStatus.Optimal or SolveStatus.Infeasible or SolveStatus.Unbounded) ? null
        : status != Status ? $"{status} in place of {Status}"
        : status == SolveStatus.Optimal ? Inspect([.. x.ToArray().Select((value, j) => double.CreateTruncating(value) * _units[j])], 100 * tolerance)
        : null;

    /// <summary>In the plain units, and without the independent variable, whose cost would hide the rest.</summary>
    private string Inspect(double[] x, double tolerance)
    {
        double size = 1 + Math.Max(x[.._columns].Max(Math.Abs), _exact.Max(Math.Abs));
        foreach ((double[] row, double lower, double upper) in _plain.Rows.Zip(_plain.RowLower, _plain.RowUpper))
        {
            double[] terms = [.. row.Zip(x, (entry, value) => entry * value)];
            if (Math.Max(lower - terms.Sum(), terms.Sum() - upper) > tolerance * (1 + terms.Sum(Math.Abs)))
            {
                return $"a row is {terms.Sum()}, outside {lower} to {upper}";
            }
        }

        double value = _plain.Terms(x)[.._exact.Length].Sum(), right = _plain.Terms([.. _exact, .. x[_exact.Length..]])[.._exact.Length].Sum();
        return Math.Abs(value - right) > tolerance * (size + Math.Abs(right)) ? $"the objective is {value} in place of {right}, at {string.Join(", ", x)}" : null;
    }
}
