namespace HpcSaddle.Papers;

/// <summary>
/// Two players each circulate a unit of traffic on a directed graph: min over x, max over y of the sum over edges of
/// x (x + y). It shows closed-form blocks under affine constraints, and a set of one's own for Frank-Wolfe.
/// </summary>
internal sealed class Routing : Experiment
{
    public override string Name => "routing";

    public override string Description => "Routing against an adversary on a directed graph (Karabag, Fridovich-Keil and Topcu, VI-B).";

    public override IEnumerable<Instance> BuiltIn() => [RandomGraph(20), RandomGraph(100)];

    public override void Run(Instance instance, Report report)
    {
        int nodes = instance.Count("nodes"), edges = instance.Count("edges"), watched = instance.Count("density_node");
        int[] tail = instance.Counts("tail", edges), head = instance.Counts("head", edges), all = [.. Enumerable.Range(0, edges)];
        if (edges == 0 || tail.Concat(head).Append(watched).Max() >= nodes)
        {
            throw Instance.Bad("nodes", "must exceed every node that is named, on a graph with edges");
        }

        // A row for each node's inflow less its outflow, and one for the total. One row is redundant, which does no harm.
        double[] ones = [.. all.Select(_ => 1.0)];
        CsrMatrix<double> balance = CsrMatrix.FromTriplets<double>(
            nodes + 1, edges, [.. head, .. tail, .. all.Select(_ => nodes)], [.. all, .. all, .. all], [.. ones, .. ones.Select(one => -one), .. ones]);
        double[] inflow = [.. head.Select(node => node == watched ? 1.0 : 0)];
        double density = instance.Number("min_density");
        Constraint<double> circulates = Constraint.Equal(balance, [.. new double[nodes], 1]);
        Constraint<double> visits = Constraint.GreaterOrEqual(new DenseMatrix<double>(1, edges, inflow), [density]);

        var router = new Player<double>(Prox.Box(edges, 0.0, 1.0)) { Constraints = [circulates, visits] };
        var adversary = new Player<double>(Prox.Box(edges, 0.0, 1.0)) { Constraints = [circulates] };
        var cost = new ScalarQuadraticCoupling<double>(xCurvature: [.. ones.Select(one => 2 * one)], cross: ones, yCurvature: new double[edges]);
        string? name = instance.Has("name") ? instance.Text("name") : null;
        report.Solve(new(new(router, adversary, cost)) { Case = name }, new SpAdmmMethod());

        // Frank-Wolfe sees each player's whole polytope as one block.
        using Circulations routes = new(nodes, tail, head, inflow, density, router), attacks = new(nodes, tail, head, inflow, 0, adversary);
        SolverOptions brief = Report.Defaults with { MaxIterations = 1_000, TimeLimit = TimeSpan.FromSeconds(10), Test = OptimalityTest.Norms };
        report.Solve(new(new(new(routes), new(attacks), cost)) { Case = name, Options = brief }, new FrankWolfeMethod());
    }

    /// <summary>A ring, which keeps the graph strongly connected, and random edges that make five a node on average.</summary>
    private static Instance RandomGraph(int nodes)
    {
        var random = new Random(nodes);
        (int Tail, int Head)[] edges =
        [
            .. from i in Enumerable.Range(0, nodes)
               from j in Enumerable.Range(0, nodes)
               where j == (i + 1) % nodes || (j != i && random.NextDouble() < 4.0 / (nodes - 2))
               select (i, j),
        ];
        return Instance.From(new
        {
            name = $"{nodes} nodes",
            nodes,
            edges = edges.Length,
            tail = edges.Select(edge => edge.Tail),
            head = edges.Select(edge => edge.Head),
            density_node = 0,
            min_density = 0.1,
        });
    }
}
