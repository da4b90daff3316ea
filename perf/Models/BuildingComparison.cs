using Peer = Google.OrTools.ModelBuilder;

namespace HpcSaddle.Peers;

/// <summary>The time to build large models and lower them, and for scalar rows that of OR-Tools' ModelBuilder.</summary>
internal sealed class BuildingComparison : Comparison
{
    public override string Name => "building";

    public override string Usage => ": building and lowering a transport LP, scalar rows in a loop, and a long sum";

    public override void Run(Arguments arguments, Report report)
    {
        var random = new Random(1);
        double[][] costs = [.. Enumerable.Range(0, 1000).Select(_ => Enumerable.Range(0, 1000).Select(_ => random.NextDouble()).ToArray())];
        double[] seconds = Timing.Best(() => Transport(costs), LongSum);
        report.Row("transport, 1,000,000", ("seconds", seconds[0]));
        report.Row("sum of 1,000,000", ("seconds", seconds[1]));
        foreach (int rows in (int[])[25_000, 100_000, 400_000])
        {
            seconds = Timing.Best(() => OurRows(rows), () => OurRows(rows).Explain(), () => PeerRows(rows, byOperators: true), () => PeerRows(rows, byOperators: false));
            report.Row($"{rows} rows", ("adding", seconds[0]), ("and lowering", seconds[1]), ("peer operators", seconds[2]), ("peer builder", seconds[3]));
        }
    }

    private static int Column(int row, int term, int columns) => (int)(((row * 7919L) + (term * 104_729L)) % columns);

    private static void Transport(double[][] costs)
    {
        var model = new Model();
        Variable plan = model.Minimizer("plan", costs.Length, costs.Length);
        model.Require(plan >= 0, RowSums(plan) == 1, ColumnSums(plan) == 1);
        model.Objective = Dot(costs, plan);
        model.Explain();
    }

    private static void LongSum()
    {
        var model = new Model();
        Variable x = model.Minimizer("x", 1_000_000);
        model.Objective = Sum(Enumerable.Range(0, x.Length).Select(j => (j + 2) * x[j]));
        model.Explain();
    }

    private static Model OurRows(int rows)
    {
        var model = new Model();
        Variable x = model.Minimizer("x", rows);
        for (int i = 0; i < rows; i++)
        {
            model.Require(x[Column(i, 0, rows)] + (2 * x[Column(i, 1, rows)]) - (3 * x[Column(i, 2, rows)]) + (4 * x[Column(i, 3, rows)]) <= i);
        }

        return model;
    }

    private static void PeerRows(int rows, bool byOperators)
    {
        var model = new Peer.Model();
        using Peer.ModelBuilderHelper helper = model.Helper;
        Peer.Variable[] x = [.. Enumerable.Range(0, rows).Select(_ => model.NewNumVar(double.NegativeInfinity, double.PositiveInfinity, ""))];
        for (int i = 0; i < rows; i++)
        {
            (Peer.Variable a, Peer.Variable b) = (x[Column(i, 0, rows)], x[Column(i, 1, rows)]);
            (Peer.Variable c, Peer.Variable d) = (x[Column(i, 2, rows)], x[Column(i, 3, rows)]);
            model.Add((byOperators ? a + (2 * b) - (3 * c) + (4 * d) : Peer.LinearExpr.NewBuilder().Add(a).AddTerm(b, 2).AddTerm(c, -3).AddTerm(d, 4)) <= i);
        }
    }
}
