namespace HpcSaddle.Papers;

/// <summary>
/// Team reinforcement learning, problem (6.1) of Zhang, Wang, Hong and Zhang: the occupancy measure mu that is best for the
/// worst-off cluster of states.
/// <code>
/// max over mu, min over y in the simplex of  sum y_i rho_i(mu)
/// subject to 0 &lt;= mu &lt;= 1 / (1 - discount), and the flow of probability through each state
/// </code>
/// The library minimises first, so mu is its x and the objective is negated.
/// </summary>
internal sealed class TeamRl : Experiment
{
    public override string Name => "team-rl";

    public override string Description => "Max-min team reinforcement learning, by EGMM, SEG-ADMM and SSG-ADMM (Zhang et al.).";

    public override void Run(Instance instance, Report report)
    {
        foreach (Instance variant in instance.Children("references"))
        {
            var trial = new Trial(Describe(instance, variant.Number("beta"))) { Case = variant.Text("beta"), Negated = true };
            report.Solve(trial, new EgmmMethod());
            report.Solve(trial, new SegAdmmMethod());
            report.Solve(trial with { Options = Report.Defaults with { Restarts = false, MaxIterations = 100_000 } }, new SsgAdmmMethod());
        }
    }

    public override void Study(Report report)
    {
        var trial = new Trial(Describe(BuiltIn().Single(), beta: 0.2));
        Method[] methods = [new EgmmMethod(), new SegAdmmMethod(), new SsgAdmmMethod()];
        report.AddTable(
            "The error of the paper's plain forms after T iterations, at beta = 0.2",
            ["T", .. methods.Select(method => method.Name)],
            from iterations in (int[])[500, 5000, 50_000]
            let plain = trial with { Options = Report.Defaults with { Restarts = false, MaxIterations = iterations } }
            select (object?[])[iterations, .. methods.Select(method => (object)Report.Measure(plain, method).Result.Error)]);
    }

    /// <summary>Each action leads to a few states, nearly always of its own cluster.</summary>
    public override IEnumerable<Instance> BuiltIn()
    {
        const int clusters = 4, size = 15, actions = 3, states = clusters * size, successors = 6;
        var random = new Random(1);
        int[] from = [.. Enumerable.Range(0, states * actions * successors).Select(entry => entry / successors)];
        int[] to = [.. from.Select(pair => random.NextDouble() < 0.05 ? random.Next(states) : (pair / actions / size * size) + random.Next(size))];
        yield return Instance.From(new
        {
            states,
            actions,
            clusters,
            discount = 0.9,
            transition = new { rows = states * actions, cols = states, i = from, j = to, v = from.Select(_ => 1.0 / successors) },
            reward = random.Uniforms(states * actions),
            xi = Enumerable.Repeat(1.0 / states, states),
            references = new[] { new { beta = 0.0 }, new { beta = 0.2 } },
        });
    }

    internal static SaddleProblem<double> Describe(Instance instance, double beta)
    {
        int states = instance.Count("states"), actions = instance.Count("actions"), clusters = instance.Count("clusters");
        double discount = instance.Number("discount");
        Instance.Require(states > 0 && actions > 0 && (long)states * actions <= int.MaxValue, "states", "and 'actions' must be positive, and not too large");
        Instance.Require(clusters > 0 && states % clusters == 0, "clusters", "must divide the number of states");
        Instance.Require(discount is >= 0 and < 1, "discount", "must lie in [0, 1)");
        Instance.Require(beta >= 0, "beta", "must not be negative");
        double[] reward = instance.Vector("reward", states * actions);

        // Row s of the flow constraint: what leaves state s, less the discounted flow into it, is its starting probability.
        CsrMatrix<double> inflow = instance.Sparse("transition", reward.Length, states).Transpose();
        int[] starts = [.. inflow.RowStarts], pairs = [.. Enumerable.Range(0, reward.Length)];
        CsrMatrix<double> flow = CsrMatrix.FromTriplets<double>(
            states,
            reward.Length,
            [.. pairs.Select(pair => pair / actions), .. Enumerable.Range(0, states).SelectMany(s => Enumerable.Repeat(s, starts[s + 1] - starts[s]))],
            [.. pairs, .. inflow.ColumnIndices],
            [.. pairs.Select(_ => 1.0), .. inflow.Values.ToArray().Select(probability => -discount * probability)]);

        var team = new Player<double>(Enumerable.Repeat(Prox.Box(reward.Length / clusters, 0, 1 / (1 - discount)), clusters))
        {
            Constraints = [Constraint.Equal(flow, instance.Vector("xi", states))],
        };
        return new(team, new(Prox.Simplex<double>(clusters)), new TeamUtility(reward, actions, clusters, beta));
    }
}
