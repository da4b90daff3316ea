namespace HpcSaddle.Sparse.Tests;

public sealed class LdlPatternTests
{
    /// <summary>So many copies of a small matrix that the bit graph cannot hold them.</summary>
    private const int ManyRows = 20_000;

    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 60)]
    public void TheCountsAreThoseOfEliminatingInThatOrder(Symmetric sample)
    {
        LdlPattern pattern = Analyze(sample.ToCsr<double>(), LdlLimits.None);
        Assert.Equal(Enumerable.Range(0, sample.Size), pattern.Order.Order());
        int[] counts = ColumnCounts(sample, left => pattern.Order[sample.Size - left.Count]);
        Assert.Equal(sample.Size + counts.Sum(), pattern.Entries);
        Assert.Equal(counts.Sum(count => count * (count + 1.0) / 2), pattern.MultiplyAdds);
    }

    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 30)]
    public void TheQuotientGraphOrdersAsWellAndItsFactorSolves(Symmetric sample)
    {
        if (sample.Size is 0 or > 100)
        {
            return;
        }

        int copies = ManyRows / sample.Size;
        CsrMatrix<double> one = sample.ToCsr<double>(bothTriangles: true);

        // A cycle beside them has no leaves, which keeps the whole off the bit graph whatever the sample is.
        int cycle = BitGraph.MaxCount + 1, size = cycle + (copies * sample.Size);
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets<double>(
            size,
            size,
            [
                .. from i in Enumerable.Range(0, cycle) from step in new[] { -1, 0, 1 } select (i, (i + cycle + step) % cycle, step == 0 ? 3.0 : 1),
                .. from copy in Enumerable.Range(0, copies)
                   let first = cycle + (copy * sample.Size)
                   from i in Enumerable.Range(0, sample.Size)
                   from k in Enumerable.Range(one.RowStarts[i], one.RowStarts[i + 1] - one.RowStarts[i])
                   select (first + i, first + one.ColumnIndices[k], one.Values[k]),
            ]);
        LdlPattern pattern = Analyze(matrix, LdlLimits.None);
        long exact = sample.Size + ColumnCounts(sample, LeastDegree).Sum();
        Assert.InRange(pattern.Entries - ((3 * cycle) - 3), size - cycle, 1.15 * copies * exact);

        var factor = new LdlNumeric<double>(pattern, [.. Enumerable.Range(0, size).Select(i => matrix[i, i] < 0)]);
        double[] expected = Triplets.Vector(new(0), "x", size), x = new double[size];
        matrix.Multiply(expected, x);
        factor.Begin(matrix.Values);
        factor.Continue(long.MaxValue);
        factor.Solve(x);
        Assert.InRange(Kernels.Reduction.Distance<double>(expected, x), 0, 1e-12);
    }

    [SeededProperty(Arbitrary = [typeof(Symmetric)], MaxTest = 30)]
    public void TheFillIsNearThatOfNaiveMinimumDegree(Symmetric sample) => Assert.InRange(
        Analyze(sample.ToCsr<double>(), LdlLimits.None).Entries, sample.Size, 1.15 * (sample.Size + ColumnCounts(sample, LeastDegree).Sum()));

    [Fact]
    public void DenseRowsGoLastAndCostTheOrderingNothing()
    {
        int[][] path = [.. Enumerable.Range(2, ManyRows - 3).Select(i => new[] { 0, 1, i, i + 1 })];
        LdlPattern pattern = Analyze(new Symmetric(ManyRows, path, []).ToCsr<double>(), LdlLimits.None);
        Assert.Equal([0, 1], pattern.Order[^2..]);
        Assert.Equal((4 * ManyRows) - 6, pattern.Entries);
        Assert.InRange(pattern.AnalysisWork, 1, 200 * pattern.Entries);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(22)]
    public void EachLimitIsMetExactlyAndATightOneStopsTheOrdering(int side)
    {
        CsrMatrix<double> matrix = Symmetric.Cube(side).ToCsr<double>();
        LdlPattern free = Analyze(matrix, LdlLimits.None);
        var exact = new LdlLimits(free.Bytes, free.MultiplyAdds, long.MaxValue);
        Assert.Equal(free.Order, Analyze(matrix, exact).Order);
        Assert.Null(Analyze(matrix, exact with { Bytes = free.Bytes - 1 }));
        Assert.Null(Analyze(matrix, exact with { MultiplyAdds = free.MultiplyAdds - 1 }));
        Assert.NotNull(Analyze(matrix, LdlLimits.None with { AnalysisWork = free.AnalysisWork }));
        Assert.Null(Analyze(matrix, LdlLimits.None with { AnalysisWork = free.AnalysisWork - 1 }));
        Assert.InRange(WorkOfRefusal(matrix, exact with { MultiplyAdds = free.MultiplyAdds / 100 }), 0, free.AnalysisWork / 2);
        Assert.InRange(WorkOfRefusal(matrix, exact with { AnalysisWork = free.AnalysisWork / 4 }), 0, free.AnalysisWork / 3);
        Assert.InRange(Allocation.Of(() => _ = new LdlNumeric<double>(Analyze(matrix, exact))), 0.8 * free.Bytes, 1.2 * free.Bytes);
    }

    [Theory]
    [InlineData(1e9, long.MaxValue)]
    [InlineData(1e11, long.MaxValue)]
    [InlineData(double.PositiveInfinity, 1 << 27)]
    public void ARandomPatternIsRefusedInAFewPasses(double multiplyAdds, long bytes)
    {
        var random = new Random(1);
        var pairs = Enumerable.Range(0, 1_000_000).Select(_ => (I: random.Next(50_000), J: random.Next(50_000)));
        CsrMatrix<double> matrix = CsrMatrix.FromTriplets(50_000, 50_000, pairs.Select(p => (Math.Max(p.I, p.J), Math.Min(p.I, p.J), 1.0)));
        Assert.InRange(WorkOfRefusal(matrix, new(bytes, multiplyAdds, long.MaxValue)), 0, 10 * matrix.EntryCount);
    }

    [Fact]
    public void ACancelledAnalysisThrowsAndABadPatternIsNamed()
    {
        Assert.Throws<OperationCanceledException>(() => LdlPattern.TryAnalyze(1, [0, 1], [0], LdlLimits.None, new CancellationToken(true)));
        Assert.Throws<ArgumentException>("columnIndices", () => LdlPattern.TryAnalyze(1, [0, 1], [1], LdlLimits.None));
        Assert.Throws<ArgumentException>("rowStarts", () => LdlPattern.TryAnalyze(2, [0, 1], [0], LdlLimits.None));
    }

    private static LdlPattern Analyze(CsrMatrix<double> matrix, LdlLimits limits) =>
        LdlPattern.TryAnalyze(matrix.Rows, matrix.RowStarts, matrix.ColumnIndices, limits);

    private static long WorkOfRefusal(CsrMatrix<double> matrix, LdlLimits limits)
    {
        Assert.Null(LdlPattern.TryAnalyze(matrix.Rows, matrix.RowStarts, matrix.ColumnIndices, limits, out long work));
        return work;
    }

    private static int LeastDegree(Dictionary<int, HashSet<int>> graph) => graph.MinBy(node => node.Value.Count).Key;

    /// <summary>Eliminates on sets of neighbours, in the order that a rule chooses from what is left.</summary>
    private static int[] ColumnCounts(Symmetric sample, Func<Dictionary<int, HashSet<int>>, int> choose)
    {
        double[,] dense = sample.ToArray();
        var rows = Enumerable.Range(0, sample.Size);
        var graph = rows.ToDictionary(i => i, i => rows.Where(j => j != i && dense[i, j] != 0).ToHashSet());
        int[] counts = new int[sample.Size];
        for (int step = 0; step < counts.Length; step++)
        {
            int pivot = choose(graph);
            graph.Remove(pivot, out HashSet<int> clique);
            counts[step] = clique.Count;
            foreach (int member in clique)
            {
                graph[member].UnionWith(clique);
                graph[member].ExceptWith([member, pivot]);
            }
        }

        return counts;
    }
}
