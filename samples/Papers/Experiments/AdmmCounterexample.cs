namespace HpcSaddle.Papers;

/// <summary>
/// Find x with Ax = 0, each variable a block of its own. Column j of A is all ones but for twos in its last j places, so
/// x = 0 is the only solution. For three blocks this is the example of Chen, He, Ye and Yuan on which ADMM diverges.
/// </summary>
internal sealed class AdmmCounterexample : Experiment
{
    private const int Seeds = 9;

    /// <summary>The iterations of the columns of Dang and Lan's Table 1.</summary>
    public static int[] Checkpoints { get; } = [100, 1_000, 10_000, 100_000];

    /// <summary>The distances to the solution that the table gives, by the number of blocks.</summary>
    public static Dictionary<int, double[]> Published { get; } = new()
    {
        [10] = [2.0608, 1.1416, 0.2674, 0.0396],
        [20] = [4.2308, 1.1438, 1.6588, 0.4711],
        [50] = [7.0277, 6.6469, 2.2886, 2.1143],
    };

    public override string Name => "admm-counterexample";

    public override string Description => "A linear system on which multi-block ADMM diverges and RPD converges (Dang and Lan).";

    /// <summary>The median over the seeds of |x| for the average after so many iterations, with the paper's own steps.</summary>
    public static double MedianDistance(int blocks, int iterations) =>
        Enumerable.Range(1, Seeds).Select(seed => AverageDistance(blocks, seed, iterations)).Order().ElementAt(Seeds / 2);

    /// <summary>The KKT residual at each certificate of the textbook three-block ADMM, with penalty 1.</summary>
    public static IReadOnlyList<(long Iterations, double Error)> DirectAdmmCurve() => Report.Measure(
        Build(3) with { Options = Report.Defaults with { Restarts = false, MaxIterations = 1024 } },
        new SegAdmmMethod { Sweep = AdmmSweep.Direct, Penalty = 1 }).Curve;

    public override IEnumerable<Instance> BuiltIn() => [Instance.From(new { blocks = 3 }), Instance.From(new { blocks = 10 })];

    public override void Run(Instance instance, Report report)
    {
        int blocks = instance.Count("blocks");
        Trial trial = blocks is >= 1 and <= 1000 ? Build(blocks) : throw Instance.Bad("blocks", "must be from 1 to 1000");
        report.Solve(trial, new RpdMethod());
        report.Solve(trial, new SegAdmmMethod());
        report.Solve(trial, new EgmmMethod());
    }

    public override void Study(Report report)
    {
        report.AddTable(
            $"Distance of RPD's average from the solution (median of {Seeds} seeds, no restarts)",
            ["blocks", "iterations", "distance", "published"],
            from row in Published
            from cell in Checkpoints.Zip(row.Value)
            select new object?[] { row.Key, cell.First, MedianDistance(row.Key, cell.First), cell.Second });
        report.AddTable(
            "Direct three-block ADMM diverges",
            ["iterations", "residual"],
            DirectAdmmCurve().Where(point => long.IsPow2(point.Iterations)).Select(point => new object?[] { point.Iterations, point.Error }));
    }

    private static Trial Build(int blocks)
    {
        double[] entries = [.. Enumerable.Range(0, blocks * blocks).Select(k => (k / blocks) + (k % blocks) >= blocks ? 2.0 : 1.0)];
        var minimizer = new Player<double>(Enumerable.Repeat(Prox.Free<double>(1), blocks))
        {
            Constraints = [Constraint.Equal(new DenseMatrix<double>(blocks, blocks, entries), new double[blocks])],
        };
        return new(new SaddleProblem<double>(minimizer))
        {
            Case = $"{blocks} blocks",
            StartX = [.. Enumerable.Repeat(1.0, blocks)],
        };
    }

    private static double AverageDistance(int blocks, int seed, int iterations)
    {
        Trial trial = Build(blocks) with { Options = Report.Defaults with { Restarts = false, MaxIterations = iterations } };
        return Math.Sqrt(Report.Measure(trial, new RpdMethod { Seed = seed, Schedule = RpdSchedule.Unbounded }).X.Sum(x => x * x));
    }
}
