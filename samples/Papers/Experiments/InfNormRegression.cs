using HpcSaddle.Kernels;

namespace HpcSaddle.Papers;

/// <summary>
/// Ridge regression in saddle form, with an infinity norm on each side: min over x, max over y of
/// mu_x |x|_inf + (lambda/2)|x|^2 + (y'Ax - b'y - |y|^2/2) / m - mu_y |y|_inf. It shows nonsmooth costs together with equality,
/// inequality and quadratic constraints.
/// </summary>
internal sealed class InfNormRegression : Experiment
{
    private static readonly string[] s_cases = ["unconstrained", "equality", "inequality", "quadratic"];

    public override string Name => "infnorm-regression";

    public override string Description => "Regression with infinity norms and three kinds of constraint (Dai, Wang and Zhang, 5.2).";

    public override IEnumerable<Instance> BuiltIn() => [Generate(20, 30, s_cases)];

    public override void Run(Instance instance, Report report)
    {
        foreach (Trial trial in Trials(instance))
        {
            report.Solve(trial, new MspAcmMethod());
            report.Solve(trial, new MspAcmMethod { XMajorization = MspAcmMetric.Estimated, YMajorization = MspAcmMetric.Estimated }, "mspacm, majorised");
            report.Solve(trial, new ExtragradientMethod());
        }
    }

    // The paper sets b = 0, which makes 0 the answer. These keep its sizes, and a b that leaves something to solve.
    public override void Study(Report report)
    {
        (int N, int M)[] table1 = [(10, 10), (50, 50), (100, 100), (200, 200)];
        (int N, int M)[] table2 = [(10, 10), (20, 50), (50, 20), (100, 100), (100, 300), (200, 200), (300, 100)];
        report.AddTable(
            "mspACM at the sizes of the paper's Tables 1 and 2",
            ["n", "m", "case", "status", "iterations", "seconds"],
            from instance in table1.Select(size => Generate(size.N, size.M, s_cases[..1])).Concat(table2.Select(size => Generate(size.N, size.M, s_cases[1..])))
            from trial in Trials(instance)
            let result = Report.Measure(trial, new MspAcmMethod()).Result
            select new object?[] { instance.Count("n"), instance.Count("m"), trial.Case, result.Status, result.Iterations, result.Elapsed.TotalSeconds });
    }

    private static IEnumerable<Trial> Trials(Instance instance)
    {
        int n = instance.Count("n"), m = instance.Count("m");
        var coupling = new BilinearCoupling<double>(new DenseMatrix<double>(m, n, [.. instance.Dense("A", m, n).Values.ToArray().Select(entry => entry / m)]));
        foreach (Instance variant in instance.Children("cases"))
        {
            // Each player lists what it pays, so the maximizer's terms change sign.
            var minimizer = new Player<double>(Prox.MaxNorm(n, instance.Number("mu_x")))
            {
                Smooth = new QuadraticFunction<double>(ScaledIdentity(n, instance.Number("lambda"))),
                Constraints = Constraints(variant, "x", n),
            };
            var maximizer = new Player<double>(Prox.MaxNorm(m, instance.Number("mu_y")))
            {
                Smooth = new QuadraticFunction<double>(ScaledIdentity(m, 1.0 / m), [.. instance.Vector("b", m).Select(entry => entry / m)]),
                Constraints = Constraints(variant, "y", m),
            };
            yield return new(new(minimizer, maximizer, coupling)) { Case = variant.Text("name") };
        }
    }

    private static Constraint<double>[] Constraints(Instance variant, string side, int size) => variant.Text("name") switch
    {
        "unconstrained" => [],
        "equality" => [Constraint.Equal(variant.Dense("B" + side, columns: size), variant.Vector("b" + side))],
        "inequality" => [Constraint.LessOrEqual(variant.Dense("M" + side, columns: size), variant.Vector("b" + side))],
        "quadratic" => [Constraint.Quadratic(variant.Dense("Q" + side, size, size), variant.Vector("c" + side, size), variant.Number("b" + side))],
        _ => throw Instance.Bad("name", $"must be one of {string.Join(", ", s_cases)}"),
    };

    private static CsrMatrix<double> ScaledIdentity(int size, double value) =>
        new(size, size, [.. Enumerable.Range(0, size + 1)], [.. Enumerable.Range(0, size)], [.. Enumerable.Repeat(value, size)]);

    private static Instance Generate(int n, int m, string[] cases)
    {
        var random = new Random((1000 * n) + m);
        double[][] Definite(int size)
        {
            double[][] root = random.NormalRows(size, size, 1 / Math.Sqrt(size));
            return [.. root.Select((row, i) => root.Select((other, j) => Reduction.Dot<double>(row, other) + (i == j ? 0.5 : 0)).ToArray())];
        }

        object Case(string name) => name switch
        {
            "equality" => new { name, Bx = random.NormalRows(n / 5, n), bx = random.Normals(n / 5), By = random.NormalRows(m / 5, m), by = random.Normals(m / 5) },
            "inequality" => new { name, Mx = random.NormalRows(n / 3, n), bx = random.Normals(n / 3), My = random.NormalRows(m / 3, m), by = random.Normals(m / 3) },
            "quadratic" => new { name, Qx = Definite(n), cx = random.Normals(n), bx = -0.5, Qy = Definite(m), cy = random.Normals(m), by = -2.0 * m },
            _ => new { name },
        };

        return Instance.From(new { n, m, A = random.NormalRows(m, n), b = random.Normals(m, 4), lambda = 1.0 / m, mu_x = 1, mu_y = 1, cases = cases.Select(Case) });
    }
}
