using System.Globalization;
using HpcSaddle.Solvers.Tests.Applications;
using HpcSaddle.Sparse;

namespace HpcSaddle.Modeling.Tests;

/// <summary>The shared applications as models, under the names that <see cref="Catalogue"/> gives them. The variable x is the reference's.</summary>
internal static class Statements
{
    private static readonly string[] s_ambiguities = ["erm", "cvar", "chi2", "kl", "group"];

    public static IEnumerable<string> Names =>
    [
        .. s_ambiguities.SelectMany(set => (string[])[$"dro {set} std", $"dro {set} raw"]),
        "diabetes bilinear", "diabetes lad raw", "diabetes lad std", "kelly 1", "kelly 0.001", "kelly 1000000", "qre 0.5", "qre 0.02",
        "dispatch bilinear", "markowitz", "topkfit", "bond", "poisson stored", "poisson free", "ot",
    ];

    /// <summary>The bond's objective is what is left of terms 37 times as large, so five digits of it take a tighter tolerance.</summary>
    public static double Tolerance(string name) => name == "bond" ? 1e-7 : 1e-6;

    public static Model Build(string folder, string name)
    {
        string[] words = name.Split(' ');
        var file = new ApplicationFile(folder, words[0]);
        var model = new Model();
        double Number() => double.Parse(words[1], CultureInfo.InvariantCulture);
        model.Objective = words[0] switch
        {
            "dro" => Dro(model, file, words[1], words[2] == "std"),
            "diabetes" => Diabetes(model, file, words[1] == "lad", words[^1] == "std"),
            "kelly" => Kelly(model, file, Number()),
            "qre" => Qre(model, file.Rows("A"), Number()),
            "dispatch" => Dispatch(model, file, load: 1),
            "markowitz" => Markowitz(model, file.Vector("mu"), file.Rows("S")),
            "topkfit" => TopKFit(model, Data(ApplicationFile.Standardised(file.Rows("raw")))),
            "bond" => Bond(model, file),
            "poisson" => Deblur(model, file.Vector("b"), Catalogue.ImageOperators(words[1] == "free")),
            _ => Transport(model, file.Rows("P"), file.Rows("Q")),
        };
        return model;
    }

    public static Expression Dispatch(Model model, ApplicationFile file, double load)
    {
        Variable x = model.Minimizer("x", file.Vector("c").Length), y = model.Maximizer("y", x.Length);
        model.Require("output", file.Vector("lo") <= x <= file.Vector("hi"));
        model.Require("demand", Sum(x) == load * file.Number("demand"));
        model.Require("lines", file.Rows("A") * x <= file.Vector("b"));
        model.Require(0 <= y <= file.Vector("top"), file.Rows("W") * y <= file.Vector("w"));
        return Dot(file.Vector("a"), Square(x)) + Dot(file.Vector("c") + y, x);
    }

    /// <summary>One step of the controller, from the state "now" towards the "goal". The inputs are "u".</summary>
    public static Model Mpc(ApplicationFile file, out Parameter now, out Parameter goal)
    {
        var model = new Model();
        Expression a = file.Rows("A"), b = file.Rows("B");
        Variable u = model.Minimizer("u", 20, b.Columns), s = model.Minimizer("s", 20, b.Rows);
        (now, goal) = (model.Parameter("now", new double[b.Rows]), model.Parameter("goal", new double[b.Rows]));
        model.Require(s == (Stack(now, s[..^1]) * a.Transpose()) + (u * b.Transpose()));
        model.Require(-0.9916 <= u <= 2.4084, Abs(s[.., ..2]) <= Math.PI / 6);
        model.Objective = (Sum(Square(s - goal) * file.Vector("q")) + (0.1 * SumSquares(u))) / 2;
        return model;
    }

    private static Expression Dro(Model model, ApplicationFile file, string set, bool standardise)
    {
        double[][] features = standardise ? ApplicationFile.Standardised(file.Rows("X")) : file.Rows("X");
        double[] groups = file.Vector("group");
        double[][] means = [.. Enumerable.Range(0, 4).Select(g => groups.Select(own => own == g ? 1.0 / groups.Count(each => each == g) : 0).ToArray())];
        double n = features.Length;
        Variable x = model.Minimizer("x", features[0].Length + 1), p = model.Maximizer("p", set == "group" ? 4 : features.Length);
        Expression loss = Logistic(-(file.Vector("b") * ((features * x[..^1]) + x[^1])));
        model.Require(set == "erm" ? p == 1 / n : Simplex(p));
        model.Require(set == "cvar" ? [p <= 5 / n] : set == "chi2" ? [SumSquares(p - (1 / n)) <= 1 / n] : []);
        return (0.005 * SumSquares(x[..^1])) + Dot(p, set == "group" ? means * loss : loss) - (set == "kl" ? KullbackLeibler(p, 1 / n) : 0);
    }

    private static Expression Diabetes(Model model, ApplicationFile file, bool absolute, bool standardise)
    {
        double[][] rows = [.. file.Rows("X").Zip(file.Vector("b"), (row, b) => (double[])[b, .. row])];
        Expression table = standardise ? ApplicationFile.Standardised(rows) : rows;
        Variable x = model.Minimizer("x", table.Columns);
        Expression error = (table[.., 1..] * x[..^1]) + x[^1] - table[.., 0];
        return absolute ? Norm1(error) : Norm2(error) + (5 * Norm2(Concat(x, 1)));
    }

    private static Expression Kelly(Model model, ApplicationFile file, double unit)
    {
        Expression routes = file.Rows("R");
        Variable x = model.Minimizer("x", routes.Columns);
        model.Require(routes * x <= unit * Data(file.Vector("c")));
        return -Sum(Log(x));
    }

    private static Expression Qre(Model model, Expression payoffs, double tau)
    {
        Variable x = model.Minimizer("x", payoffs.Columns), y = model.Maximizer("y", payoffs.Rows);
        model.Require(Simplex(x), Simplex(y));
        return Dot(y, payoffs * x) - (tau * Entropy(x)) + (tau * Entropy(y));
    }

    private static Expression Markowitz(Model model, double[] mu, Expression s)
    {
        int n = mu.Length;
        Variable x = model.Minimizer("x", n), d = model.Maximizer("d", n), v = model.Maximizer("V", n, n);
        Expression spread = Sqrt(Diagonal(s)).Reshape(n, 1);
        model.Require(Simplex(x), Abs(d) <= 0.2, Semidefinite(v), Abs(v - s) <= 0.2 * spread * spread.Transpose());
        return QuadForm(x, v) - Dot(x, mu + d);
    }

    private static Expression TopKFit(Model model, Expression table)
    {
        Variable x = model.Minimizer("x", table.Columns), p = model.Maximizer("p", table.Rows);
        model.Require(0 <= p <= 1, Sum(p) == 0.2 * table.Rows);
        return (0.1 * Norm1(x)) + Dot(p, Square(x[0] + (table[.., 1..] * x[1..]) - table[.., 0]));
    }

    private static Expression Bond(Model model, ApplicationFile file)
    {
        Expression prices = file.Vector("p"), flows = file.Rows("C");
        Expression t = Enumerable.Range(1, flows.Columns).Select(period => (double)period).ToArray();
        Variable h = model.Minimizer("h", flows.Rows), d = model.Maximizer("d", flows.Columns);
        model.Require(h >= 0, Dot(prices, h) == 100);
        model.Require(Abs(d) <= 0.02, Norm1(d) <= 0.9, Norm2(Diff(d)) <= 0.001);
        Expression value = Dot(h * flows, Exp(-t * (file.Vector("y") + d)));
        return (Norm1((prices * h) - (100 * Data(file.Vector("w")))) / 2) + (file.Number("ref_lambda") * (90 - value));
    }

    private static Expression Deblur(Model model, double[] counts, (LinearOperator<double> Blur, LinearOperator<double> Slopes) image)
    {
        Variable x = model.Minimizer("x", 64, 64);
        model.Require(x >= 0);
        return Poisson(image.Blur * x, counts) + (0.05 * Sum(RowNorms((image.Slopes * x).Reshape(x.Length, 2))));
    }

    private static Expression Transport(Model model, double[][] from, double[][] to)
    {
        double[][] costs = [.. from.Select(p => to.Select(q => Math.Pow(p[0] - q[0], 2) + Math.Pow(p[1] - q[1], 2)).ToArray())];
        Variable plan = model.Minimizer("plan", from.Length, to.Length);
        model.Require(plan >= 0, RowSums(plan) == 1.0 / from.Length, ColumnSums(plan) == 1.0 / to.Length);
        return Dot(costs, plan);
    }
}
