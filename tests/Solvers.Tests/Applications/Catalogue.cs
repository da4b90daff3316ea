using HpcSaddle.Sparse;

namespace HpcSaddle.Solvers.Tests.Applications;

/// <summary>The shared applications, stated as a user would. A name is the file, followed by the words that choose a form.</summary>
internal static class Catalogue
{
    private static readonly string[] s_ambiguities = ["erm", "cvar", "chi2", "kl", "group"];

    public static IEnumerable<string> Names =>
    [
        .. s_ambiguities.SelectMany(set => (string[])[$"dro {set} std", $"dro {set} raw"]),
        "dro cvar raw ready", "dro kl raw smooth",
        "diabetes bilinear", "diabetes cone", "diabetes lad raw", "diabetes lad std",
        "kelly 1", "kelly 0.001", "kelly 1000000", "kelly 1 smooth", "kelly 1000000 smooth",
        "qre 0.5", "qre 0.02", "qre 0.5 smooth", "qre 0.02 smooth",
        "dispatch bilinear", "dispatch separable", "markowitz", "topkfit", "bond", "poisson stored", "poisson free", "ot",
    ];

    /// <summary>A form whose variables lie in a simplex or under a joint norm takes only the objective's factor.</summary>
    public static bool Takes(string name, Units units) =>
        (units.Variables == 1 || name.Split(' ')[0] is not ("qre" or "markowitz" or "bond" or "poisson"))
        && (units.Objective == 1 || !name.EndsWith("ready", StringComparison.Ordinal));

    public static Application Build(string folder, string name, Units units)
    {
        string[] words = name.Split(' ');
        var file = new ApplicationFile(folder, words[0]);
        double Number() => double.Parse(words[1], System.Globalization.CultureInfo.InvariantCulture);
        return words[0] switch
        {
            "dro" => Dro(file, words[1], words[2], words[^1], units),
            "diabetes" => words[1] == "lad" ? Lad(file, words[2], units) : Diabetes(file, words[1] == "cone", units),
            "kelly" => Kelly(file, Number(), words[^1] == "smooth", units),
            "qre" => Qre(file, words[1], Number(), words[^1] == "smooth", units.Objective),
            "dispatch" => Dispatch(file, words[1] == "separable", 1, units),
            "markowitz" => Markowitz(file, units.Objective),
            "topkfit" => TopKFit(file, units),
            "bond" => Bond(file, units.Objective),
            "poisson" => Poisson(file, words[1] == "free", units.Objective),
            _ => Transport(file, units),
        };
    }

    public static Application Dispatch(ApplicationFile file, bool separable, double load, Units units)
    {
        double[] top = file.Vector("top"), ones = Fill(top.Length, 1), curvatures = units.Costs(file.Vector("a").Select(a => 2 * a), 2);
        double[] costs = units.Costs(file.Vector("c")), lower = units.Point(file.Vector("lo")), upper = units.Point(file.Vector("hi"));
        var plants = new Player<double>(separable ? Prox.Box<double>(lower, upper) : Prox.DiagonalQuadratic<double>(curvatures, costs, lower, upper))
        {
            Constraints =
            [
                Constraint.Equal(units.Matrix([ones]), [load * file.Number("demand")]),
                Constraint.LessOrEqual(units.Matrix(file.Rows("A")), file.Vector("b")),
            ],
        };
        var prices = new Player<double>(Prox.Box<double>(new double[top.Length], top))
        {
            Constraints = [Constraint.LessOrEqual(Units.Plain.Matrix(file.Rows("W")), file.Vector("w"))],
        };
        var terms = new ScalarQuadraticCoupling<double>(curvatures, units.Costs(ones), new double[top.Length]);
        terms.UpdateLinear(costs, new double[top.Length]);
        Coupling<double> coupling = separable ? terms : new BilinearCoupling<double>(LinearOperator.Diagonal<double>(units.Costs(ones)));
        return new(new(plants, prices, coupling), file.Number("ref"), file.Vector("ref_x"));
    }

    private static Application Dro(ApplicationFile file, string set, string features, string form, Units units)
    {
        double[] labels = file.Vector("b"), groups = file.Vector("group");
        double[][] rows = features == "std" ? ApplicationFile.Standardised(file.Rows("X")) : file.Rows("X");
        DenseMatrix<double> matrix = units.Matrix([.. rows.Select(row => (double[])[.. row, 1])]);
        (int n, int m, double k) = (labels.Length, matrix.Columns, units.Objective);
        double[] uniform = Fill(n, 1.0 / n), ridge = units.Costs([.. Fill(m - 1, 0.01), 0], 2);
        Player<double> weights = set switch
        {
            "erm" => new(Prox.Box<double>(uniform, uniform)),
            "cvar" => new(Prox.CappedSimplex(n, 1, 5.0 / n)),
            "chi2" => new(Prox.Simplex<double>(n)) { Constraints = [Constraint.InSet(Prox.Shift(Prox.L2Ball(n, Math.Sqrt(1.0 / n)), uniform))] },
            "kl" when form == "smooth" => new(Prox.Simplex<double>(n)) { Smooth = Entropy(n, k, scale: n) },
            "kl" => new(Prox.KullbackLeibler(Prox.Simplex<double>(n), uniform, k)),
            _ => new(Prox.Simplex<double>(4)),
        };
        Coupling<double> coupling = form == "ready" ? WeightedLoss.Logistic(matrix, labels) : new SampleLosses(
            matrix,
            set == "group" ? [.. groups.Select(group => (int)group)] : [.. Enumerable.Range(0, n)],
            (i, score) => (
                k * (Math.Max(0, -labels[i] * score) + Math.Log(1 + Math.Exp(-Math.Abs(score)))),
                -k * labels[i] / (1 + Math.Exp(labels[i] * score))));
        Player<double> model = form == "smooth" ? new(Prox.Free<double>(m)) { Smooth = new QuadraticFunction<double>(LinearOperator.Diagonal<double>(ridge)) }
            : units.Variables == 1 ? new(Prox.SquaredL2(m - 1, 0.01 * k), Prox.Free<double>(1))
            : new(Prox.DiagonalQuadratic<double>(ridge, new double[m]));
        return new(new(model, weights, coupling), file.Number($"ref_{set}_{features}"), file.Vector($"ref_x_{set}_{features}"));
    }

    /// <summary>|Ax - b| + 5 |(x, 1)|, with each norm as a maximum over a ball, or as a variable of its own above a cone.</summary>
    private static Application Diabetes(ApplicationFile file, bool cone, Units units)
    {
        double[][] fit = [.. file.Rows("X").Select(row => (double[])[.. row, 1])];
        (int m, double k) = (fit[0].Length, units.Objective);
        double[][] size = [.. Enumerable.Range(0, m + 1).Select(i => Enumerable.Range(0, m).Select(j => i == j ? 1.0 : 0).ToArray())];
        double[] b = file.Vector("b"), last = [.. Fill(m, 0), -1];
        Constraint<double> Above(double[] variable, double[][] rows, double[] side) => Constraint.InSet(
            units.Matrix([[.. Fill(m, 0), .. variable], .. rows.Select(row => (double[])[.. row, 0, 0])]),
            [0, .. side],
            Prox.SecondOrderCone<double>(side.Length + 1));
        SaddleProblem<double> problem = cone
            ? new(new(Prox.Linear<double>(units.Costs([.. Fill(m, 0), 1, 5]))) { Constraints = [Above([1, 0], fit, b), Above([0, 1], size, last)] })
            : new(
                new(Prox.Free<double>(m)),
                new(Prox.AddLinear(Prox.L2Ball(b.Length, k), b), Prox.AddLinear(Prox.L2Ball(m + 1, 5 * k), last)),
                new BilinearCoupling<double>(units.Matrix([.. fit, .. size])));
        return new(problem, file.Number("ref"), file.Vector("ref_x"));
    }

    private static Application Lad(ApplicationFile file, string features, Units units)
    {
        double[][] table = [.. file.Rows("X").Zip(file.Vector("b"), (row, b) => (double[])[b, .. row])];
        table = features == "std" ? ApplicationFile.Standardised(table) : table;
        DenseMatrix<double> matrix = units.Matrix([.. table.Select(row => (double[])[.. row[1..], 1])]);
        ProxFunction<double> signs = Prox.AddLinear(Prox.MaxNormBall(table.Length, units.Objective), [.. table.Select(row => row[0])]);
        return new(
            new(new(Prox.Free<double>(matrix.Columns)), new(signs), new BilinearCoupling<double>(matrix)),
            file.Number($"ref_lad_{features}"),
            file.Vector($"ref_x_lad_{features}"));
    }

    private static Application Kelly(ApplicationFile file, double unit, bool smooth, Units units)
    {
        double[] x = [.. file.Vector("ref_x").Select(rate => unit * rate)];
        double k = units.Objective;
        var flows = new Player<double>(smooth ? Prox.NonNegative<double>(x.Length) : Prox.LogBarrier(x.Length, k))
        {
            Smooth = smooth ? new EntrySum(x.Length, rate => (-k * Math.Log(rate), -k / rate)) : null,
            Constraints = [Constraint.LessOrEqual(units.Matrix(file.Rows("R")), [.. file.Vector("c").Select(capacity => unit * capacity)])],
        };
        return new(new(flows), file.Number("ref") - x.Select((_, j) => Math.Log(unit * units.Of(j))).Sum(), x);
    }

    private static Application Qre(ApplicationFile file, string key, double tau, bool smooth, double k)
    {
        DenseMatrix<double> payoffs = Units.Plain.Matrix(file.Rows("A"), k);
        Player<double> Side(int n) => smooth
            ? new(Prox.Simplex<double>(n)) { Smooth = Entropy(n, k * tau, scale: 1) }
            : new(Prox.Entropy(Prox.Simplex<double>(n), k * tau));
        return new(
            new(Side(payoffs.Columns), Side(payoffs.Rows), new BilinearCoupling<double>(payoffs)), file.Number($"ref_{key}"), file.Vector($"ref_x_{key}"));
    }

    private static Application Markowitz(ApplicationFile file, double k)
    {
        double[] mu = file.Vector("mu");
        double[][] s = file.Rows("S");
        int n = mu.Length;
        double[] Bounds(double sign) =>
            [.. Fill(n, 0.2 * sign), .. s.SelectMany((row, i) => row.Select((value, j) => value + (0.2 * sign * Math.Sqrt(s[i][i] * s[j][j]))))];
        var market = new Player<double>(Prox.Free<double>(n), Prox.SemidefiniteCone<double>(n))
        {
            Constraints = [Constraint.InSet(Prox.Box<double>(Bounds(-1), Bounds(1)))],
        };
        return new(new(new(Prox.Simplex<double>(n)), market, new PortfolioRisk(mu, k)), file.Number("ref"), file.Vector("ref_x"));
    }

    private static Application TopKFit(ApplicationFile file, Units units)
    {
        double[][] table = ApplicationFile.Standardised(file.Rows("raw"));

        // The ready loss is half a square.
        double root = Math.Sqrt(2 * units.Objective);
        DenseMatrix<double> matrix = units.Matrix([.. table.Select(row => (double[])[1, .. row[1..]])], root);
        var problem = new SaddleProblem<double>(
            new(Prox.L1<double>(units.Costs(Fill(matrix.Columns, 0.1)))),
            new(Prox.CappedSimplex(table.Length, 0.2 * table.Length, 1)),
            WeightedLoss.Squared(matrix, [.. table.Select(row => root * row[0])]));
        return new(problem, file.Number("ref"), file.Vector("ref_x"));
    }

    /// <summary>The variables are the holdings' values, p h.</summary>
    private static Application Bond(ApplicationFile file, double k)
    {
        double[] prices = file.Vector("p"), yields = file.Vector("y"), held = [.. file.Vector("w").Select(share => 100 * share)];
        (int n, int periods) = (prices.Length, yields.Length);
        var holder = new Player<double>(Prox.Shift(Prox.L1InBox<double>(0.5 * k, [.. held.Select(value => -value)], Fill(n, double.PositiveInfinity)), held))
        {
            Constraints = [Constraint.Equal(Units.Plain.Matrix([Fill(n, 1)]), [100])],
        };
        CsrMatrix<double> differences = CsrMatrix.FromTriplets(
            periods - 1, periods, Enumerable.Range(0, periods - 1).SelectMany(t => ((int, int, double)[])[(t, t, -1), (t, t + 1, 1)]));
        var curve = new Player<double>(Prox.MaxNormBall(periods, 0.02))
        {
            Constraints =
            [
                Constraint.InSet(Prox.L1Ball(periods, 0.9)),
                Constraint.InSet(differences, new double[periods - 1], Prox.L2Ball(periods - 1, 0.001)),
            ],
        };
        double[][] flows = [.. file.Rows("C").Select((row, i) => row.Select(flow => flow / prices[i]).ToArray())];
        return new(new(holder, curve, new Shortfall(flows, yields, 90, k * file.Number("ref_lambda"))), file.Number("ref"));
    }

    /// <summary>The blur of the image, and its two slopes at each pixel.</summary>
    public static (LinearOperator<double> Blur, LinearOperator<double> Slopes) ImageOperators(bool matrixFree)
    {
        const int Side = 64, Pixels = Side * Side;
        double[] taps = [1 / 16.0, 4 / 16.0, 6 / 16.0, 4 / 16.0, 1 / 16.0];
        IEnumerable<int> pixels = Enumerable.Range(0, Pixels), offsets = Enumerable.Range(0, taps.Length);
        LinearOperator<double> blur = CsrMatrix.FromTriplets(
            Pixels,
            Pixels,
            from p in pixels
            from down in offsets
            from across in offsets
            select (p, (((p / Side) + down + Side - 2) % Side * Side) + ((p + across + Side - 2) % Side), taps[down] * taps[across]));
        LinearOperator<double> slopes = CsrMatrix.FromTriplets(
            2 * Pixels,
            Pixels,
            from p in pixels
            from way in (int[])[0, 1]
            where (way == 0 ? p % Side : p / Side) < Side - 1
            from end in (int[])[0, 1]
            select ((2 * p) + way, p + (end * (way == 0 ? 1 : Side)), (2.0 * end) - 1));
        return matrixFree ? (new HiddenMatrix<double>(blur), new HiddenMatrix<double>(slopes)) : (blur, slopes);
    }

    private static Application Poisson(ApplicationFile file, bool matrixFree, double k)
    {
        (LinearOperator<double> blur, LinearOperator<double> slopes) = ImageOperators(matrixFree);
        var problem = new SaddleProblem<double>(
            new(Prox.NonNegative<double>(blur.Columns)),
            new(Prox.Conjugate(Prox.Poisson<double>(file.Vector("b"), k)), Prox.L2Balls(slopes.Rows, 2, 0.05 * k)),
            new BilinearCoupling<double>(LinearOperator.Stack(blur, slopes)));
        return new(problem, file.Number("ref"), file.Vector("ref_x"));
    }

    private static Application Transport(ApplicationFile file, Units units)
    {
        double[][] from = file.Rows("P"), to = file.Rows("Q");
        int n = from.Length;
        double[] costs = units.Costs(from.SelectMany(p => to.Select(q => Math.Pow(p[0] - q[0], 2) + Math.Pow(p[1] - q[1], 2))));
        CsrMatrix<double> sums = CsrMatrix.FromTriplets(
            2 * n, n * n, Enumerable.Range(0, n * n).SelectMany(j => ((int, int, double)[])[(j / n, j, 1 / units.Of(j)), (n + (j % n), j, 1 / units.Of(j))]));
        var plan = new Player<double>(Prox.AddLinear(Prox.NonNegative<double>(n * n), costs)) { Constraints = [Constraint.Equal(sums, Fill(2 * n, 1.0 / n))] };
        return new(new(plan), file.Number("ref"));
    }

    private static double[] Fill(int length, double value) => [.. Enumerable.Repeat(value, length)];

    /// <summary>weight sum p log(scale p).</summary>
    private static EntrySum Entropy(int n, double weight, double scale) =>
        new(n, p => (p > 0 ? weight * p * Math.Log(scale * p) : 0, weight * (1 + Math.Log(scale * p))));
}
