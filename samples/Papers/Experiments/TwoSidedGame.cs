namespace HpcSaddle.Papers;

/// <summary>
/// Problem (1.1) of Zhang, Wang, Hong and Zhang, in which both players have several blocks and affine constraints:
/// <code>
/// min over x, max over y of  sum w_i |x_i|_1 + x'Px/2 + c'x + x'Ky - y'Qy/2 - d'y - sum v_j |y_j|_1
/// subject to Ax = a, By = b, and bounds on every variable
/// </code>
/// ADMM has no guarantee here. EGMM has.
/// </summary>
internal sealed class TwoSidedGame : Experiment
{
    public override string Name => "two-sided-game";

    public override string Description => "A game with blocks and affine constraints on both sides, by EGMM (Zhang et al.).";

    public override void Run(Instance instance, Report report)
    {
        var trial = new Trial(Describe(instance));
        foreach (Method method in (Method[])[new EgmmMethod(), new ExtragradientMethod(), new OptimisticGradientMethod(), new ProximalPointMethod()])
        {
            report.Solve(trial, method);
        }
    }

    public override void Study(Report report)
    {
        var trial = new Trial(Describe(BuiltIn().Single()));
        report.AddTable(
            "EGMM in the paper's plain form: the error of the average falls as 1/T",
            ["T", "error", "error * T"],
            from iterations in (int[])[100, 1000, 10_000]
            let row = Report.Measure(trial with { Options = Report.Defaults with { Restarts = false, MaxIterations = iterations } }, new EgmmMethod())
            select new object?[] { iterations, row.Result.Error, row.Result.Error * iterations });
    }

    public override IEnumerable<Instance> BuiltIn()
    {
        const int n = 20, m = 18;
        var random = new Random(1);
        yield return Instance.From(new
        {
            x_blocks = (int[])[5, 4, 6, 5],
            y_blocks = (int[])[6, 5, 7],
            x_l1_weights = random.Uniforms(4),
            y_l1_weights = random.Uniforms(3),
            lower = -1,
            upper = 1,
            P = SingularSquare(n),
            c = random.Normals(n, 2),
            K = random.NormalRows(n, m, 0.5),
            Q = SingularSquare(m),
            d = random.Normals(m, 2),
            A = random.NormalRows(5, n),
            a = random.Normals(5),
            B = random.NormalRows(4, m),
            b = random.Normals(4),
        });

        double[][] SingularSquare(int size)
        {
            double[][] factor = random.NormalRows(size, size / 2, 0.3);
            return [.. factor.Select(left => factor.Select(right => left.Zip(right, (p, q) => p * q).Sum()).ToArray())];
        }
    }

    private static SaddleProblem<double> Describe(Instance instance)
    {
        Player<double> minimizer = Side(instance, "x", "P", "c", "A", "a"), maximizer = Side(instance, "y", "Q", "d", "B", "b");

        // The library's coupling is y'Kx, so it takes the transpose of the instance's K.
        DenseMatrix<double> k = instance.Dense("K", minimizer.Dimension, maximizer.Dimension);
        return new(minimizer, maximizer, new BilinearCoupling<double>(CsrMatrix.FromDense(k.AsSpan2D()).Transpose()));
    }

    /// <summary>Each player states its own costs as convex functions, the maximizer too.</summary>
    private static Player<double> Side(Instance instance, string name, string hessian, string linear, string matrix, string rightHandSide)
    {
        int[] sizes = instance.Counts($"{name}_blocks");
        double[] weights = instance.Vector($"{name}_l1_weights", sizes.Length);
        double[] costs = instance.Vector(linear, (int)Math.Min(sizes.Sum(size => (long)size), int.MaxValue)), targets = instance.Vector(rightHandSide);
        return new(sizes.Zip(weights, (size, weight) => Prox.L1InBox(size, weight, instance.Number("lower"), instance.Number("upper"))))
        {
            Smooth = new QuadraticFunction<double>(instance.Dense(hessian, costs.Length, costs.Length), costs),
            Constraints = [Constraint.Equal(instance.Dense(matrix, targets.Length, costs.Length), targets)],
        };
    }
}
