namespace HpcSaddle.Papers;

/// <summary>min over x, max over y of x'Px/2 + p'x + x'Ay - y'Qy/2 - q'y, with P and Q positive definite.</summary>
internal sealed class Bilinear : Experiment
{
    private static readonly (string Label, Method Method)[] s_methods =
    [
        ("apfb", new ApfbMethod()),
        ("aipfb", new AipfbMethod()),
        ("dppa", new DppaMethod()),
        ("dippa", new DippaMethod()),
        ("dippa-apfb", new DippaMethod { LinearSolver = DippaLinearSolver.Apfb }),
        ("catalyst-aipfb", new AipfbMethod { Catalyst = true }),
        ("catalyst-dippa", new DippaMethod { Catalyst = true }),
    ];

    public override string Name => "bilinear";

    public override string Description => "Strongly convex bilinear quadratics (Xie, Han and Zhang)";

    public override IEnumerable<Instance> BuiltIn() =>
    [
        BilinearInstance.Generate("balanced", x: (1, 1000), y: (1, 1000), norm: 180),
        BilinearInstance.Generate("unbalanced", x: (0.1, 1000), y: (4, 200), norm: 100),
    ];

    public override void Run(Instance instance, Report report)
    {
        Trial trial = TrialOf(instance);
        foreach ((string label, Method method) in s_methods)
        {
            report.Solve(trial, method, label);
        }
    }

    public override void Study(Report report) => report.AddTable(
        "Work as the coupling grows, with smoothness 1000 and modulus 1. DIPPA loses where the coupling is weak.",
        ["norm", "aipfb gradients", "dippa gradients", "aipfb products", "dippa products", "dippa-apfb products"],
        from norm in new double[] { 1, 5, 30, 180, 1000 }
        let trial = TrialOf(BilinearInstance.Generate("study", x: (1, 1000), y: (1, 1000), norm))
        let aipfb = Report.Measure(trial, new AipfbMethod()).Result
        let dippa = Report.Measure(trial, new DippaMethod()).Result
        let printed = Report.Measure(trial, new DippaMethod { LinearSolver = DippaLinearSolver.Apfb }).Result
        select new object?[] { norm, aipfb.GradientCalls, dippa.GradientCalls, aipfb.OperatorProducts, dippa.OperatorProducts, printed.OperatorProducts });

    /// <summary>
    /// The paper measures the distance to the solution, which is at most the residual over the smaller modulus. A modulus below 1
    /// therefore tightens the tolerance, so that it holds for both.
    /// </summary>
    private static Trial TrialOf(Instance instance)
    {
        double modulus = instance.Has("mu_x") && instance.Has("mu_y") ? Math.Min(instance.Number("mu_x"), instance.Number("mu_y")) : 1;
        return new(Problem(instance))
        {
            Case = instance.Has("case") ? instance.Text("case") : null,
            Options = Report.Defaults with { Tolerance = Report.Defaults.Tolerance * (modulus is > 0 and < 1 ? modulus : 1) },
        };
    }

    private static SaddleProblem<double> Problem(Instance instance)
    {
        int n = instance.Count("n"), m = instance.Count("m");
        DenseMatrix<double> a = instance.Dense("A", n, m);
        var transpose = new DenseMatrix<double>(m, n, [.. from j in Enumerable.Range(0, m) from i in Enumerable.Range(0, n) select a[i, j]]);
        return new(Player("P", "p", "x", n), Player("Q", "q", "y", m), new BilinearCoupling<double>(transpose));

        Player<double> Player(string hessian, string linear, string side, int size) => new(Prox.Free<double>(size))
        {
            Smooth = new KnownQuadratic(new(instance.Dense(hessian, size, size), instance.Vector(linear, size)), Optional($"L_{side}"), Optional($"mu_{side}")),
        };

        double? Optional(string name) => instance.Has(name) ? instance.Number(name) : null;
    }

    /// <summary>The paper's methods are told the constants, so the counts compare with its own.</summary>
    private sealed class KnownQuadratic(QuadraticFunction<double> function, double? smoothness, double? modulus) : SmoothFunction<double>(function.Dimension)
    {
        public override double? Smoothness => smoothness;

        public override double? StrongConvexity => modulus;

        public override void Gradient(ReadOnlySpan<double> point, Span<double> gradient) => function.Gradient(point, gradient);

        public override double Value(ReadOnlySpan<double> point, Span<double> scratch) => function.Value(point, scratch);
    }
}
