using HpcSaddle.Papers;
using HpcSaddle.Solvers;
using HpcSaddle.Sparse;

namespace HpcSaddle.Distributed.Tests;

/// <summary>The experiments of samples/Papers, of which each process describes only its own edges or clusters.</summary>
internal static class PaperShares
{
    /// <summary>Both players are split by edges, and tied by the flow through each node.</summary>
    public static SaddleProblem<double> Routing(Instance instance, int first, int end)
    {
        int nodes = instance.Count("nodes"), edges = end - first;
        int[] tail = instance.Counts("tail")[first..end], head = instance.Counts("head")[first..end];
        (int, int, double)[] Column(int edge) => [(head[edge], edge, 1), (tail[edge], edge, -1), (nodes, edge, 1)];
        CsrMatrix<double> balance = CsrMatrix.FromTriplets(nodes + 1, edges, Enumerable.Range(0, edges).SelectMany(Column));
        double[] inflow = [.. head.Select(node => node == instance.Count("density_node") ? 1.0 : 0)];
        Constraint<double> circulates = Constraint.Equal(balance, [.. new double[nodes], 1]);
        Constraint<double> visits = Constraint.GreaterOrEqual(new DenseMatrix<double>(1, edges, inflow), [instance.Number("min_density")]);
        return new(
            new(Prox.Box(edges, 0.0, 1.0)) { Constraints = [circulates, visits] },
            new(Prox.Box(edges, 0.0, 1.0)) { Constraints = [circulates] },
            new ScalarQuadraticCoupling<double>([.. head.Select(_ => 2.0)], [.. head.Select(_ => 1.0)], new double[edges]));
    }

    /// <summary>The team is split by clusters, and the weights of the clusters are replicated. At beta = 0 the coupling is bilinear.</summary>
    public static SaddleProblem<double> TeamRl(Instance instance, double beta, int first, int end)
    {
        int states = instance.Count("states"), actions = instance.Count("actions"), clusters = instance.Count("clusters");
        int size = states / clusters * actions, start = first * size, pairs = (end - first) * size;
        double discount = instance.Number("discount");
        double[] reward = instance.Vector("reward")[start..(start + pairs)];
        Instance transition = instance.Child("transition");
        var entries = transition.Counts("j").Zip(transition.Counts("i"), transition.Vector("v"));
        CsrMatrix<double> flow = CsrMatrix.FromTriplets(states, pairs, entries
            .Where(entry => entry.Second >= start && entry.Second < start + pairs)
            .Select(entry => (entry.First, entry.Second - start, -discount * entry.Third))
            .Concat(Enumerable.Range(0, pairs).Select(pair => ((start + pair) / actions, pair, 1.0))));
        var team = new Player<double>(Enumerable.Repeat(Prox.Box(size, 0, 1 / (1 - discount)), end - first))
        {
            Constraints = [Constraint.Equal(flow, instance.Vector("xi"))],
        };
        var losses = reward.Select((value, pair) => (first + (pair / size), pair, -value));
        Coupling<double> utility = beta == 0
            ? new BilinearCoupling<double>(CsrMatrix.FromTriplets(clusters, pairs, losses))
            : new OwnClusters(new TeamUtility(reward, actions, end - first, beta), first..end, clusters);
        return new(team, new(Prox.Simplex<double>(clusters)), utility);
    }

    /// <summary>The terms of some clusters, as a function of all the weights.</summary>
    private sealed class OwnClusters(TeamUtility terms, Range own, int clusters) : Coupling<double>(terms.XDimension, clusters)
    {
        public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient) =>
            terms.GradientX(x, y[own], gradient);

        public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            gradient.Clear();
            terms.GradientY(x, y[own], gradient[own]);
        }

        public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch) =>
            terms.Value(x, y[own], scratch);
    }
}
