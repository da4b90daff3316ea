using HpcSaddle.Kernels;

namespace HpcSaddle.Papers;

/// <summary>
/// The unit circulations on a graph with at least some density on the watched edges, as one set for Frank-Wolfe. Without
/// that bound its vertices are the cycles, so linear minimisation is a search for the cycle of least mean cost. Only the
/// certificate projects, and an inner solver does that. It serves one outer solver at a time.
/// </summary>
internal sealed class Circulations : ProxFunction<double>, IDisposable
{
    private readonly int _nodes;
    private readonly int[] _tail, _head, _lastEdge;
    private readonly double[] _watched, _zeros, _cheapest;
    private readonly double _density;
    private readonly ScalarQuadraticCoupling<double> _distance;
    private readonly SaddleSolver<double> _projector;

    /// <summary>The player describes the same set by constraints.</summary>
    public Circulations(int nodes, int[] tail, int[] head, double[] watched, double density, Player<double> player)
        : base(tail.Length)
    {
        (_nodes, _tail, _head, _watched, _density, _zeros) = (nodes, tail, head, watched, density, new double[Dimension]);
        (_cheapest, _lastEdge) = (new double[(nodes + 1) * nodes], new int[(nodes + 1) * nodes]);
        _distance = new([.. _zeros.Select(_ => 1.0)], _zeros, _zeros);
        _projector = new SaddleProblem<double>(player, new(Solvers.Prox.Free<double>(Dimension)), _distance)
            .CreateSolver(new() { Tolerance = 1e-9, MaxIterations = 5_000 });
    }

    public override bool CanMinimizeLinear => true;

    public override int ScratchLength => 3 * Dimension;

    public void Dispose() => _projector.Dispose();

    protected override void ProxCore(ReadOnlySpan<double> point, double stepSize, Span<double> destination, Span<double> scratch, WorkerTeam? team) =>
        Project(point, scratch).CopyTo(destination);

    protected override double ValueCore(ReadOnlySpan<double> point, Span<double> scratch) =>
        Reduction.Distance(point, Project(point, scratch)) <= 1e-6 ? 0 : double.PositiveInfinity;

    /// <summary>Mixes a cycle that is too sparse with one that is dense enough, and prices density until no cycle beats the mix.</summary>
    protected override void MinimizeLinearCore(ReadOnlySpan<double> direction, Span<double> destination, Span<double> scratch)
    {
        Span<double> sparse = destination, dense = scratch[..Dimension], next = scratch.Slice(Dimension, Dimension), cost = scratch.Slice(2 * Dimension, Dimension);
        FindCycle(direction, sparse);
        if (!(Density(sparse) < _density))
        {
            return;
        }

        Mix(0, direction, -1, _watched, cost);
        FindCycle(cost, dense);
        while (Density(dense) >= _density)
        {
            double price = (Reduction.Dot(direction, dense) - Reduction.Dot(direction, sparse)) / (Density(dense) - Density(sparse));
            Mix(1, direction, -price, _watched, cost);
            FindCycle(cost, next);
            if (!(Reduction.Dot<double>(cost, next) < Reduction.Dot<double>(cost, sparse) - 1e-12))
            {
                double share = (_density - Density(sparse)) / (Density(dense) - Density(sparse));
                Mix(1 - share, sparse, share, dense, destination);
                return;
            }

            next.CopyTo(Density(next) < _density ? sparse : dense);
        }

        // The set is empty.
        destination.Fill(double.NaN);
    }

    private static void Mix(double a, ReadOnlySpan<double> x, double b, ReadOnlySpan<double> y, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = (a * x[i]) + (b * y[i]);
        }
    }

    private double Density(ReadOnlySpan<double> flow) => Reduction.Dot(flow, _watched);

    /// <summary>Karp's method: spreads a unit of flow around a cycle of least mean cost. With no cycle, the flow is NaN.</summary>
    private void FindCycle(ReadOnlySpan<double> cost, Span<double> flow)
    {
        // Entry (k, v) is the cheapest walk of k edges that ends at v.
        int n = _nodes, end = -1;
        _cheapest.AsSpan(n).Fill(double.PositiveInfinity);
        for (int row = n; row <= n * n; row += n)
        {
            for (int edge = 0; edge < cost.Length; edge++)
            {
                if (_cheapest[row - n + _tail[edge]] + cost[edge] is var walk && walk < _cheapest[row + _head[edge]])
                {
                    (_cheapest[row + _head[edge]], _lastEdge[row + _head[edge]]) = (walk, edge);
                }
            }
        }

        double least = double.PositiveInfinity;
        for (int node = 0; node < n; node++)
        {
            double mean = double.NegativeInfinity;
            for (int k = 0; k < n; k++)
            {
                mean = Math.Max(mean, (_cheapest[(n * n) + node] - _cheapest[(k * n) + node]) / (n - k));
            }

            (least, end) = mean < least ? (mean, node) : (least, end);
        }

        // Any cycle on the walk to that node will do: follow the walk backwards until a node comes again.
        flow.Fill(end < 0 ? double.NaN : 0);
        Span<int> nodes = stackalloc int[n + 1];
        for (int k = n; end >= 0; end = _tail[_lastEdge[(k-- * n) + end]])
        {
            nodes[k] = end;
            if (nodes[(k + 1)..].IndexOf(end) + 1 is > 0 and var length)
            {
                for (int step = k + 1; step <= k + length; step++)
                {
                    flow[_lastEdge[(step * n) + nodes[step]]] = 1.0 / length;
                }

                return;
            }
        }
    }

    private ReadOnlySpan<double> Project(ReadOnlySpan<double> point, Span<double> scratch)
    {
        Mix(-1, point, 0, _zeros, scratch[..Dimension]);
        _distance.UpdateLinear(scratch[..Dimension], _zeros);
        _projector.Refresh();
        _projector.Solve();
        return _projector.X;
    }
}
